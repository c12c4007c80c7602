de:
  users:
    name_singular: Person
    name_plural: Personen
    label_role: Rolle
    choice_role_owner: Eigentümer
    choice_role_agent: Makler
    label_admin: Administrator
    label_disabled_at: Gesperrt seit
    crud:
      button_invite: Einladen
      button_disable: Sperren
      button_enable: Entsperren
      confirm_invite: Die Person erhält einen Link, um ein Passwort zu wählen. Ein früherer Link wird ungültig.
      confirm_disable: Die Person wird sofort abgemeldet. Ihre Einladung und ihre API-Tokens werden widerrufen.
      flash_invite: Eine Einladung an {{name}} ist unterwegs.
      error_no_mail: Für Einladungen müssen SMTP_URL und MAIL_FROM gesetzt sein.
      mail_subject: Ihr Konto bei Lindenhaus
      mail_text: "Wählen Sie hier innerhalb von sieben Tagen Ihr Passwort: {{link}}"
      hint_password: Nur zum Anmelden nötig. Ohne Eingabe ändert sich nichts.
    profile:
      menu_show: Profil
      title_edit: Profil bearbeiten
      flash_update: Ihr Profil wurde gespeichert.
