de:
  sessions:
    button_new: Anmelden
    button_create: Anmelden
    button_destroy: Abmelden
    flash_create: Sie sind angemeldet.
    flash_destroy: Sie sind abgemeldet.
    error_credentials: E-Mail oder Passwort ist falsch.
    sample_account: Probieren Sie {{email}} mit dem Passwort {{password}}.
    signed_in_as: Angemeldet als {{name}}.
