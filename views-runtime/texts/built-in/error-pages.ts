export const errorPageTexts = {
  en: {
    status_400_title: 'That did not work',
    status_400_text: 'The request could not be handled. Go back and try again.',
    status_401_title: 'Please sign in',
    status_401_text: 'This page is only for people who have signed in.',
    status_403_title: 'Not allowed',
    status_403_text: 'You do not have permission to do this.',
    status_404_title: 'Page not found',
    status_404_text: 'There is nothing at this address. It may have been moved or deleted.',
    status_413_title: 'Too much data',
    status_413_text: 'What you sent is too large. Go back and send less, or a smaller file.',
    status_429_title: 'Too many requests',
    status_429_text: 'Please wait a moment, then try again.',
    status_500_title: 'Something went wrong',
    status_500_text: 'The fault is on our side. Please try again in a moment.',
  },
  de: {
    status_400_title: 'Das hat nicht geklappt',
    status_400_text:
      'Die Anfrage konnte nicht bearbeitet werden. Gehen Sie zurück und versuchen Sie es erneut.',
    status_401_title: 'Bitte melden Sie sich an',
    status_401_text: 'Diese Seite ist nur nach der Anmeldung zu sehen.',
    status_403_title: 'Nicht erlaubt',
    status_403_text: 'Dafür fehlt Ihnen die Berechtigung.',
    status_404_title: 'Seite nicht gefunden',
    status_404_text:
      'Unter dieser Adresse gibt es nichts. Vielleicht wurde die Seite verschoben oder gelöscht.',
    status_413_title: 'Zu viele Daten',
    status_413_text:
      'Das Gesendete ist zu groß. Gehen Sie zurück und senden Sie weniger oder eine kleinere Datei.',
    status_429_title: 'Zu viele Anfragen',
    status_429_text: 'Bitte warten Sie einen Moment und versuchen Sie es dann erneut.',
    status_500_title: 'Etwas ist schiefgegangen',
    status_500_text: 'Der Fehler liegt bei uns. Bitte versuchen Sie es gleich noch einmal.',
  },
}
