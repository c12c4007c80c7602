en:
  users:
    name_singular: Person
    name_plural: People
    label_role: Role
    choice_role_owner: Owner
    choice_role_agent: Agent
    crud:
      hint_password: Needed only for signing in. Leave it empty to change nothing.
    profile:
      menu_show: Profile
      title_edit: Edit your profile
      flash_update: Your profile was saved.
