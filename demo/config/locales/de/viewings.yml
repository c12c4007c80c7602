de:
  viewings:
    name_plural: Besichtigungen
    label_starts_at: Termin
    label_note: Nachricht
    label_status: Status
    choice_status_requested: Angefragt
    choice_status_confirmed: Bestätigt
    choice_status_cancelled: Abgesagt
    error_in_the_past: muss in der Zukunft liegen
    index_empty: Noch keine Besichtigungen.
    crud:
      title_index: Nächste Besichtigungen
      title_edit: Besichtigung bearbeiten
      button_new: Besichtigung anlegen
      flash_update: Die Besichtigung wurde gespeichert.
      flash_destroy: Die Besichtigung wurde gelöscht.
    search:
      button_new: Besichtigung anfragen
      button_create: Anfrage senden
      label_name: Ihr Name
      flash_create: Vielen Dank, {{name}}. Wir bestätigen Ihnen den Termin per E-Mail.
