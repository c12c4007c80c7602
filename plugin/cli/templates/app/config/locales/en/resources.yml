# The texts under "resources" serve every resource that has none of its own.
en:
  resources:
    confirm_destroy: Are you sure?
