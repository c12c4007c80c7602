en:
  offices:
    name_singular: Office
    name_plural: Offices
    label_address: Address
    label_opened_on: Opened on
    label_open_on_saturdays: Open on Saturdays
    label_agent_ids: Agents
