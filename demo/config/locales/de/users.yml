de:
  users:
    name_singular: Person
    name_plural: Personen
    label_role: Rolle
    choice_role_owner: Eigentümer
    choice_role_agent: Makler
    crud:
      hint_password: Nur zum Anmelden nötig. Ohne Eingabe ändert sich nichts.
    profile:
      menu_show: Profil
      title_edit: Profil bearbeiten
      flash_update: Ihr Profil wurde gespeichert.
