// Written by "magic-resource types". Run that again after a change to routes, views or texts.
import 'magic-resource'

declare module 'magic-resource' {
  interface Register {
    places: {
      'errors::crud': {
        actions: never
        lookup: ['errors', 'resources']
      }
      'invitations::crud': {
        actions: 'edit' | 'update'
        lookup: ['invitations', 'resources']
      }
      'offices::crud': {
        actions: 'create' | 'destroy' | 'edit' | 'index' | 'new' | 'show' | 'update'
        lookup: ['offices', 'resources']
      }
      'passwords::crud': {
        actions: 'edit' | 'update'
        lookup: ['passwords', 'resources']
      }
      'personal_tokens::crud': {
        actions: 'create' | 'destroy' | 'index' | 'new'
        lookup: ['personal_tokens', 'resources']
      }
      'postings::crud': {
        actions: never
        lookup: ['resources']
      }
      'properties::crud': {
        actions:
          | 'bulk'
          | 'create'
          | 'destroy'
          | 'edit'
          | 'index'
          | 'new'
          | 'print'
          | 'publish'
          | 'purge'
          | 'reduce'
          | 'restore'
          | 'show'
          | 'update'
          | 'withdraw'
        lookup: ['properties/crud', 'properties', 'resources']
      }
      'properties::search': {
        actions: 'index' | 'show'
        lookup: ['properties/search', 'properties', 'resources']
      }
      'rooms::crud': {
        actions: never
        lookup: ['rooms', 'resources']
      }
      'sessions::crud': {
        actions: 'create' | 'destroy' | 'new'
        lookup: ['sessions', 'resources']
      }
      'users::crud': {
        actions:
          | 'create'
          | 'destroy'
          | 'disable'
          | 'edit'
          | 'enable'
          | 'index'
          | 'invite'
          | 'new'
          | 'show'
          | 'update'
        lookup: ['users/crud', 'users', 'resources']
      }
      'users::profile': {
        actions: 'edit' | 'show' | 'update'
        lookup: ['users/profile', 'users', 'resources']
      }
      'viewings::crud': {
        actions: 'create' | 'destroy' | 'edit' | 'index' | 'new' | 'update'
        lookup: ['viewings/crud', 'viewings', 'resources']
      }
      'viewings::search': {
        actions: 'create' | 'new'
        lookup: ['viewings/search', 'viewings', 'resources']
      }
    }
    routeNames:
      | 'bulk_properties'
      | 'disable_user'
      | 'edit_invitation'
      | 'edit_office'
      | 'edit_password'
      | 'edit_profile'
      | 'edit_property'
      | 'edit_property_viewing'
      | 'edit_user'
      | 'enable_user'
      | 'home'
      | 'home_viewings'
      | 'homes'
      | 'invitation'
      | 'invite_user'
      | 'new_home_viewing'
      | 'new_office'
      | 'new_personal_token'
      | 'new_property'
      | 'new_property_viewing'
      | 'new_session'
      | 'new_user'
      | 'office'
      | 'offices'
      | 'password'
      | 'personal_token'
      | 'personal_tokens'
      | 'print_property'
      | 'profile'
      | 'properties'
      | 'property'
      | 'property_viewing'
      | 'property_viewings'
      | 'publish_property'
      | 'purge_property'
      | 'reduce_property'
      | 'restore_property'
      | 'root'
      | 'session'
      | 'user'
      | 'users'
      | 'viewings'
      | 'withdraw_property'
    texts: {
      errors:
        | 'status_400_text'
        | 'status_400_title'
        | 'status_401_text'
        | 'status_401_title'
        | 'status_403_text'
        | 'status_403_title'
        | 'status_404_text'
        | 'status_404_title'
        | 'status_413_text'
        | 'status_413_title'
        | 'status_429_text'
        | 'status_429_title'
        | 'status_500_text'
        | 'status_500_title'
        | 'status_503_text'
        | 'status_503_title'
      invitations: 'flash_expired' | 'flash_update' | 'title_edit'
      offices:
        | 'label_address'
        | 'label_agent_ids'
        | 'label_open_on_saturdays'
        | 'label_opened_on'
        | 'name_plural'
        | 'name_singular'
      passwords: 'button_edit' | 'error_wrong' | 'flash_update' | 'label_current_password' | 'label_password'
      personal_tokens:
        | 'button_destroy'
        | 'confirm_destroy'
        | 'flash_destroy'
        | 'label_created_at'
        | 'name_plural'
        | 'name_singular'
        | 'shown_once'
      properties:
        | 'any'
        | 'available_now'
        | 'choice_amenities_balcony'
        | 'choice_amenities_cellar'
        | 'choice_amenities_fireplace'
        | 'choice_amenities_garden'
        | 'choice_amenities_lift'
        | 'choice_amenities_parking'
        | 'choice_kind_cottage'
        | 'choice_kind_flat'
        | 'choice_kind_house'
        | 'choice_kind_loft'
        | 'choice_published_false'
        | 'choice_published_true'
        | 'hint_photo'
        | 'index_total'
        | 'index_total_one'
        | 'index_total_other'
        | 'label_amenities'
        | 'label_area'
        | 'label_available_on'
        | 'label_bedrooms'
        | 'label_bedrooms_gteq'
        | 'label_city'
        | 'label_description'
        | 'label_kind'
        | 'label_owner_id'
        | 'label_percent'
        | 'label_photo'
        | 'label_price'
        | 'label_price_lteq'
        | 'label_published'
        | 'label_rooms'
        | 'label_street'
        | 'label_title'
        | 'label_title_or_city_cont'
        | 'living_area'
        | 'name_plural'
        | 'name_singular'
        | 'price'
        | 'tab_drafts'
        | 'tab_published'
      'properties/crud':
        | 'back'
        | 'button_new'
        | 'button_print'
        | 'button_publish'
        | 'button_reduce'
        | 'button_withdraw'
        | 'confirm_destroy'
        | 'confirm_publish'
        | 'confirm_withdraw'
        | 'flash_publish'
        | 'flash_reduce'
        | 'flash_withdraw'
        | 'manage'
      'properties/search':
        | 'bedrooms'
        | 'bedrooms_one'
        | 'bedrooms_other'
        | 'headline'
        | 'menu_index'
        | 'name_plural'
        | 'tagline'
      resources:
        | 'breadcrumbs_label'
        | 'bulk_all'
        | 'bulk_changed'
        | 'bulk_count'
        | 'bulk_failed'
        | 'bulk_limit'
        | 'bulk_none'
        | 'bulk_rows'
        | 'bulk_skipped'
        | 'bulk_ticked'
        | 'bulk_unheeded'
        | 'button_add_row'
        | 'button_create'
        | 'button_destroy'
        | 'button_edit'
        | 'button_import'
        | 'button_index'
        | 'button_new'
        | 'button_preview'
        | 'button_purge'
        | 'button_refresh_choices'
        | 'button_remove_row'
        | 'button_restore'
        | 'button_search'
        | 'button_show'
        | 'button_undo'
        | 'button_update'
        | 'choice_none'
        | 'colophon'
        | 'confirm_destroy'
        | 'destroy_first'
        | 'destroy_losses'
        | 'error_ambiguous'
        | 'error_ambiguous_number'
        | 'error_at_least'
        | 'error_at_most'
        | 'error_broken_row'
        | 'error_cascade'
        | 'error_changed'
        | 'error_choose_match'
        | 'error_column_twice'
        | 'error_conflict'
        | 'error_conflict_blank'
        | 'error_conflict_value'
        | 'error_duplicate'
        | 'error_failed_formula'
        | 'error_file_too_large'
        | 'error_file_type'
        | 'error_files_too_large'
        | 'error_forbidden_row'
        | 'error_greater_than'
        | 'error_in_entry'
        | 'error_invalid'
        | 'error_less_than'
        | 'error_must_accept'
        | 'error_no_columns'
        | 'error_no_filter'
        | 'error_no_record'
        | 'error_no_rows'
        | 'error_not_a_choice'
        | 'error_not_a_date'
        | 'error_not_a_datetime'
        | 'error_not_a_file'
        | 'error_not_a_multiple'
        | 'error_not_a_number'
        | 'error_not_a_spreadsheet'
        | 'error_not_a_time'
        | 'error_not_a_url'
        | 'error_not_an_email'
        | 'error_not_an_integer'
        | 'error_not_json'
        | 'error_not_searchable'
        | 'error_not_writable'
        | 'error_policy'
        | 'error_refused'
        | 'error_repeated'
        | 'error_required'
        | 'error_row_changed'
        | 'error_row_gone'
        | 'error_row_in_use'
        | 'error_sheet_too_large'
        | 'error_skipped_time'
        | 'error_stale'
        | 'error_taken'
        | 'error_taken_in_trash'
        | 'error_too_early'
        | 'error_too_few'
        | 'error_too_few_one'
        | 'error_too_few_other'
        | 'error_too_late'
        | 'error_too_long'
        | 'error_too_long_one'
        | 'error_too_long_other'
        | 'error_too_many'
        | 'error_too_many_digits'
        | 'error_too_many_one'
        | 'error_too_many_other'
        | 'error_too_short'
        | 'error_too_short_one'
        | 'error_too_short_other'
        | 'error_unknown_row'
        | 'error_unsaved'
        | 'errors_title'
        | 'errors_title_one'
        | 'errors_title_other'
        | 'field_path'
        | 'figure_by'
        | 'figure_rest'
        | 'figure_statistic'
        | 'filter_cont'
        | 'filter_end'
        | 'filter_eq'
        | 'filter_false'
        | 'filter_gt'
        | 'filter_gteq'
        | 'filter_in'
        | 'filter_lt'
        | 'filter_lteq'
        | 'filter_not_eq'
        | 'filter_null'
        | 'filter_or'
        | 'filter_sort'
        | 'filter_sort_asc'
        | 'filter_sort_desc'
        | 'filter_start'
        | 'filter_true'
        | 'flash_action'
        | 'flash_bulk'
        | 'flash_create'
        | 'flash_destroy'
        | 'flash_import'
        | 'flash_in_use'
        | 'flash_purge'
        | 'flash_restore'
        | 'flash_trash'
        | 'flash_unchanged'
        | 'flash_update'
        | 'form_cancel'
        | 'global_search'
        | 'history_add'
        | 'history_create'
        | 'history_newer'
        | 'history_nobody'
        | 'history_older'
        | 'history_remove'
        | 'history_restore'
        | 'history_secret'
        | 'history_title'
        | 'history_trash'
        | 'history_update'
        | 'import_changed'
        | 'import_changes'
        | 'import_column'
        | 'import_errors'
        | 'import_example'
        | 'import_field'
        | 'import_file'
        | 'import_hint'
        | 'import_ignored'
        | 'import_invalid'
        | 'import_new'
        | 'import_other_file'
        | 'import_preview'
        | 'import_question'
        | 'import_refresh'
        | 'import_refused'
        | 'import_row'
        | 'import_sheet'
        | 'import_stale'
        | 'import_template'
        | 'import_unchanged'
        | 'index_apply'
        | 'index_csv'
        | 'index_empty'
        | 'index_filters'
        | 'index_ignored'
        | 'index_more_lists'
        | 'index_more_than'
        | 'index_no_match'
        | 'index_no_page'
        | 'index_reset'
        | 'index_sort'
        | 'index_tabs'
        | 'index_too_large'
        | 'index_total'
        | 'index_total_one'
        | 'index_total_other'
        | 'index_xlsx'
        | 'label_email'
        | 'label_name'
        | 'label_password'
        | 'label_phone'
        | 'links_hint'
        | 'links_removed'
        | 'links_search'
        | 'markdown_hint'
        | 'name_trashed'
        | 'navigation_label'
        | 'navigation_open'
        | 'pagination'
        | 'pagination_last'
        | 'pagination_next'
        | 'pagination_page'
        | 'pagination_previous'
        | 'picker_failed'
        | 'picker_hint'
        | 'picker_label'
        | 'picker_matches'
        | 'picker_more'
        | 'records_count'
        | 'rows_omitted'
        | 'session_destroy'
        | 'session_new'
        | 'skip_to_content'
        | 'sorted_asc'
        | 'sorted_desc'
        | 'statistic_average'
        | 'statistic_maximum'
        | 'statistic_minimum'
        | 'statistic_sum'
        | 'tab_all'
        | 'tab_trash'
        | 'table_tick_all'
        | 'table_totals'
        | 'time_zone'
        | 'title_action'
        | 'title_bulk'
        | 'title_destroy'
        | 'title_edit'
        | 'title_global_search'
        | 'title_index'
        | 'title_new'
        | 'title_show'
        | 'value_false'
        | 'value_file'
        | 'value_more'
        | 'value_true'
      rooms: 'button_add_row' | 'label_area' | 'label_name'
      sessions:
        | 'button_create'
        | 'button_destroy'
        | 'button_new'
        | 'error_credentials'
        | 'flash_create'
        | 'flash_destroy'
        | 'sample_account'
        | 'signed_in_as'
      users:
        | 'choice_role_agent'
        | 'choice_role_owner'
        | 'label_admin'
        | 'label_disabled_at'
        | 'label_role'
        | 'name_plural'
        | 'name_singular'
      'users/crud':
        | 'button_disable'
        | 'button_enable'
        | 'button_invite'
        | 'confirm_disable'
        | 'confirm_invite'
        | 'error_no_mail'
        | 'flash_invite'
        | 'hint_password'
        | 'mail_subject'
        | 'mail_text'
      'users/profile': 'flash_update' | 'menu_show' | 'title_edit'
      viewings:
        | 'choice_status_cancelled'
        | 'choice_status_confirmed'
        | 'choice_status_requested'
        | 'error_in_the_past'
        | 'index_empty'
        | 'label_note'
        | 'label_starts_at'
        | 'label_status'
        | 'name_plural'
      'viewings/crud': 'button_new' | 'flash_destroy' | 'flash_update' | 'title_edit' | 'title_index'
      'viewings/search': 'button_create' | 'button_new' | 'flash_create' | 'label_name'
    }
    views: {
      errors: {
        '403': unknown
      }
      invitations: {
        edit: unknown
      }
      passwords: {
        edit: unknown
      }
      personal_tokens: {
        create: unknown
      }
      properties: {
        _facts: typeof import('../app/views/properties/_facts.js').default
        _picture: typeof import('../app/views/properties/_picture.js').default
        _view: typeof import('../app/views/properties/_view.js').default
      }
      'properties/crud': {
        _cell_published: typeof import('../app/views/properties/crud/_cell_published.js').default
        _form_attrs: typeof import('../app/views/properties/crud/_form_attrs.js').default
        _state: typeof import('../app/views/properties/crud/_state.js').default
        print: unknown
        show: unknown
      }
      'properties/search': {
        _finder: typeof import('../app/views/properties/search/_finder.js').default
        _list_item: typeof import('../app/views/properties/search/_list_item.js').default
        index: unknown
        show: unknown
      }
      resources: {
        _bulk_form: unknown
        _form_attrs: unknown
        _form_search_attrs: unknown
        _history: unknown
        _import_changes: unknown
        _import_preview: unknown
        _list_item: unknown
        _losses: unknown
        _page_header: unknown
        _related: unknown
        _search: unknown
        _sort_links: unknown
        _tabs: unknown
        _view: unknown
        action: unknown
        bulk: unknown
        edit: unknown
        global_search: unknown
        import: unknown
        index: unknown
        new: unknown
        show: unknown
      }
      sessions: {
        new: unknown
      }
      users: {
        _card: typeof import('../app/views/users/_card.js').default
      }
      viewings: {
        _form: typeof import('../app/views/viewings/_form.js').default
        _list: typeof import('../app/views/viewings/_list.js').default
        _list_item: typeof import('../app/views/viewings/_list_item.js').default
      }
      'viewings/crud': {
        edit: unknown
        index: unknown
      }
      'viewings/search': {
        new: unknown
      }
    }
  }
}
