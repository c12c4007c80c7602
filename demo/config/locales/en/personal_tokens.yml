en:
  personal_tokens:
    name_singular: API token
    name_plural: API tokens
    label_created_at: Created
    button_destroy: Revoke
    confirm_destroy: Scripts that use this token will stop working.
    flash_destroy: The token “{{name}}” was revoked.
    shown_once: Copy this token now. It is not shown again.
