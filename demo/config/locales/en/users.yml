en:
  users:
    name_singular: Person
    name_plural: People
    label_role: Role
    choice_role_owner: Owner
    choice_role_agent: Agent
    label_admin: Administrator
    label_disabled_at: Disabled since
    crud:
      button_invite: Invite
      button_disable: Disable
      button_enable: Enable
      confirm_invite: They get a link for choosing a password. An earlier link stops working.
      confirm_disable: They are signed out at once, and their invitation and API tokens are revoked.
      flash_invite: An invitation is on its way to {{name}}.
      error_no_mail: Invitations need the settings SMTP_URL and MAIL_FROM.
      mail_subject: Your account at Lindenhaus
      mail_text: "Choose your password here, within seven days: {{link}}"
      hint_password: Needed only for signing in. Leave it empty to change nothing.
    profile:
      menu_show: Profile
      title_edit: Edit your profile
      flash_update: Your profile was saved.
