de:
  passwords:
    button_edit: Passwort ändern
    label_current_password: Bisheriges Passwort
    label_password: Neues Passwort
    error_wrong: ist falsch
    flash_update: Ihr Passwort wurde geändert. Etwaige API-Tokens sind widerrufen.
