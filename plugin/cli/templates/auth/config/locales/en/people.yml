en:
  users:
    people:
      name_singular: Person
      name_plural: People
      label_email: Email
      label_disabled_at: Disabled since
      tab_invited: Invited
      tab_disabled: Disabled
      title_new: Invite a person
      button_new: Invite
      button_create: Send the invitation
      button_invite: Invite again
      button_disable: Disable
      button_enable: Enable
      confirm_invite: They get a new link, and the old one stops working.
      confirm_disable: They are signed out at once, and their links and API tokens are revoked.
      confirm_enable: They can sign in again.
      flash_create: An invitation is on its way to {{name}}.
      flash_invite: A new invitation is on its way to {{name}}.
      flash_disable: "{{name}} can no longer sign in."
      flash_enable: "{{name}} can sign in again."
      mail_subject: You are invited
      mail_text: |
        {{sender}} has made you an account. Choose your password here. The link works once, and for seven days.

        {{link}}
  personal_tokens:
    name_singular: API token
    name_plural: API tokens
    hint_name: What it is for, such as “Nightly export”.
    hint_valid_until: Leave it empty for a token that works until you revoke it.
    index_empty: With an API token, a script can do what you can do here.
    button_destroy: Revoke
    confirm_destroy: Scripts that use this token will stop working.
    flash_destroy: The token “{{name}}” was revoked.
    shown_once: Copy this token now. It is not shown again.
    usage: "A script sends it in the header “Authorization: Bearer …”."
    done: Done
