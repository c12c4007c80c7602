de:
  personal_tokens:
    name_singular: API-Token
    name_plural: API-Tokens
    label_created_at: Erstellt
    button_destroy: Widerrufen
    confirm_destroy: Skripte, die dieses Token verwenden, funktionieren dann nicht mehr.
    flash_destroy: Das Token „{{name}}“ wurde widerrufen.
    shown_once: Kopieren Sie dieses Token jetzt. Es wird nicht noch einmal angezeigt.
