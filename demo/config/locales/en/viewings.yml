en:
  viewings:
    name_plural: Viewings
    label_starts_at: Date and time
    label_note: Message
    label_status: State
    choice_status_requested: Requested
    choice_status_confirmed: Confirmed
    choice_status_cancelled: Cancelled
    error_in_the_past: must be in the future
    index_empty: No viewings yet.
    crud:
      title_index: Upcoming viewings
      title_edit: Edit viewing
      button_new: Add a viewing
      flash_update: The viewing was saved.
      flash_destroy: The viewing was deleted.
    search:
      button_new: Ask for a viewing
      button_create: Send request
      label_name: Your name
      flash_create: Thank you, {{name}}. We will write to you to confirm the viewing.
