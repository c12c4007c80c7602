en:
  sessions:
    button_new: Sign in
    button_destroy: Sign out
    menu_new: $t(session_new)
    menu_destroy: $t(session_destroy)
    label_email: Email
    label_password: Password
    flash_signed_in: You are signed in.
    flash_signed_out: You are signed out.
    error_credentials: The email or the password is wrong.
    signed_in_as: Signed in as {{email}}
  passwords:
    menu_edit: Password
    button_change: Change password
    label_current_password: Current password
    label_password: New password
    hint_password: At least 12 characters.
    error_wrong: is wrong
    flash_changed: Your password was changed. Other browsers are signed out, and your API tokens are revoked.
  password_resets:
    button_forgot: Forgot your password?
    button_send: Send a link
    title_request: Reset your password
    title_choose: Choose a password
    label_email: Email
    label_password: New password
    hint_password: At least 12 characters.
    flash_sent: If that address has an account, a link is on its way.
    flash_expired: That link has expired or has been used. Ask for a new one.
    flash_saved: Your password was saved. Sign in with it.
    mail_subject: Reset your password
    mail_text: |
      Choose a new password here. The link works once, and for one hour.

      {{link}}

      If you did not ask for this, you need not do anything.
