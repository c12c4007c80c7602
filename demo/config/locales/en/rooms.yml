en:
  rooms:
    label_name: Room
    label_area: Area in m²
    button_add_row: Add a room
