de:
  offices:
    name_singular: Büro
    name_plural: Büros
    label_address: Adresse
    label_opened_on: Eröffnet am
    label_open_on_saturdays: Samstags geöffnet
    label_agent_ids: Makler
