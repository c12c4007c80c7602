en:
  sessions:
    button_new: Sign in
    button_create: Sign in
    button_destroy: Sign out
    flash_create: You are signed in.
    flash_destroy: You are signed out.
    error_credentials: The email or the password is wrong.
    signed_in_as: Signed in as {{email}}
  passwords:
    button_edit: Password
    button_update: Change password
    label_password: New password
    hint_password: At least 12 characters.
    error_wrong: is wrong
    flash_update: Your password was changed. Other browsers are signed out, and your API tokens are revoked.
  password_resets:
    button_new: Forgot your password?
    button_create: Send a link
    title_new: Reset your password
    title_edit: Choose a password
    label_password: New password
    hint_password: At least 12 characters.
    flash_create: If that address has an account, a link is on its way.
    flash_expired: That link has expired or has been used. Ask for a new one.
    flash_update: Your password was saved. Sign in with it.
    mail_subject: Reset your password
    mail_text: |
      Choose a new password here. The link works once, and for one hour.

      {{link}}

      If you did not ask for this, you need not do anything.
