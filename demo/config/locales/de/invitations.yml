de:
  invitations:
    title_edit: Passwort wählen
    flash_expired: Dieser Link ist abgelaufen oder wurde schon benutzt. Bitten Sie um einen neuen.
    flash_update: Ihr Passwort wurde gespeichert. Melden Sie sich damit an.
