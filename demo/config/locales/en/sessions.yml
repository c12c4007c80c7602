en:
  sessions:
    button_new: Sign in
    button_create: Sign in
    button_destroy: Sign out
    flash_create: You are signed in.
    flash_destroy: You are signed out.
    error_credentials: The email or the password is wrong.
    sample_account: Try {{email}} with the password {{password}}.
    signed_in_as: Signed in as {{name}}.
