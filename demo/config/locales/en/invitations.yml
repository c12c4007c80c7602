en:
  invitations:
    title_edit: Choose a password
    flash_expired: That link has expired or has been used. Ask for a new one.
    flash_update: Your password was saved. Sign in with it.
