de:
  resources:
    colophon: Lindenhaus ist die Demo von magic-resource. Alle Objekte und Personen sind erfunden.
    label_name: Name
    label_email: E-Mail
    label_phone: Telefon
    label_password: Passwort
