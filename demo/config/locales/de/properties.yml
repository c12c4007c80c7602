de:
  properties:
    name_singular: Objekt
    name_plural: Objekte
    label_title: Titel
    label_description: Beschreibung
    label_kind: Art
    label_city: Stadt
    label_street: Straße
    label_price: Preis in €
    label_area: Fläche in m²
    label_bedrooms: Schlafzimmer
    label_available_on: Verfügbar ab
    label_amenities: Ausstattung
    label_owner_id: Eigentümer
    tab_published: Veröffentlicht
    tab_drafts: Entwürfe
    label_photo: Foto
    label_percent: Um wie viel Prozent
    label_rooms: Räume
    label_published: Status
    label_title_or_city_cont: Stadt oder Stichwort
    label_price_lteq: Preis bis €
    label_bedrooms_gteq: Schlafzimmer ab
    hint_photo: JPEG, PNG oder WebP, bis 5 MB. Ohne Auswahl bleibt das bisherige Foto.
    choice_kind_flat: Wohnung
    choice_kind_house: Haus
    choice_kind_loft: Loft
    choice_kind_cottage: Landhaus
    choice_amenities_balcony: Balkon
    choice_amenities_garden: Garten
    choice_amenities_parking: Stellplatz
    choice_amenities_lift: Aufzug
    choice_amenities_fireplace: Kamin
    choice_amenities_cellar: Keller
    choice_published_true: Veröffentlicht
    choice_published_false: Entwurf
    any: Alle
    price: Preis
    living_area: Wohnfläche
    available_now: Sofort
    index_total_one: "{{count}} Objekt"
    index_total_other: "{{count}} Objekte"
    crud:
      button_new: Neues Objekt
      button_publish: Veröffentlichen
      button_withdraw: Zurückziehen
      button_reduce: Preis senken
      button_print: Drucken
      confirm_publish: Dieses Objekt für alle sichtbar machen?
      confirm_withdraw: Dieses Objekt von den öffentlichen Seiten nehmen?
      confirm_destroy: Dieses Objekt in den Papierkorb legen?
      flash_reduce: „{{name}}“ hat einen neuen Preis.
      flash_publish: „{{name}}“ ist jetzt öffentlich.
      flash_withdraw: „{{name}}“ ist nicht mehr öffentlich.
      manage: Verwalten
      back: Zurück zum Objekt
    search:
      name_plural: Immobilien zum Kauf
      menu_index: Angebote
      headline: Finden Sie Ihr neues Zuhause
      tagline: Wohnungen, Häuser und Lofts in acht Städten, alle von uns besichtigt.
      bedrooms_one: "{{count}} Schlafzimmer"
      bedrooms_other: "{{count}} Schlafzimmer"
