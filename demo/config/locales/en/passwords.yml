en:
  passwords:
    button_edit: Change password
    label_current_password: Current password
    label_password: New password
    error_wrong: is wrong
    flash_update: Your password was changed. Any API tokens of yours are revoked.
