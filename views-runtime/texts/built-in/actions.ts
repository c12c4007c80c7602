export const actionTexts = {
  en: {
    button_index: 'List',
    button_show: 'Show',
    button_new: 'New',
    button_create: 'Create',
    button_edit: 'Edit',
    button_update: 'Save',
    button_destroy: 'Delete',
    confirm_destroy: 'Are you sure?',
    navigation_label: 'Main menu',
  },
  de: {
    button_index: 'Übersicht',
    button_show: 'Anzeigen',
    button_new: 'Neu',
    button_create: 'Erstellen',
    button_edit: 'Bearbeiten',
    button_update: 'Speichern',
    button_destroy: 'Löschen',
    confirm_destroy: 'Sind Sie sicher?',
    navigation_label: 'Hauptmenü',
  },
}
