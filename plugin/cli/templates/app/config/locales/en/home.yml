en:
  home:
    heading: Overview
