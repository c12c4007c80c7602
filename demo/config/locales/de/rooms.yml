de:
  rooms:
    label_name: Raum
    label_area: Fläche in m²
    button_add_row: Raum hinzufügen
