en:
  resources:
    colophon: Lindenhaus is the demo of magic-resource. Its homes and people are made up.
    label_name: Name
    label_email: Email
    label_phone: Phone
    label_password: Password
