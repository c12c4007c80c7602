en:
  properties:
    name_singular: Property
    name_plural: Properties
    label_title: Title
    label_description: Description
    label_kind: Type
    label_city: City
    label_street: Street
    label_price: Price in €
    label_area: Area in m²
    label_bedrooms: Bedrooms
    label_available_on: Available from
    label_amenities: Amenities
    label_owner_id: Owner
    tab_published: Published
    tab_drafts: Drafts
    label_photo: Photo
    label_percent: By how many percent
    label_rooms: Rooms
    label_published: State
    label_title_or_city_cont: City or keyword
    label_price_lteq: Price up to €
    label_bedrooms_gteq: Bedrooms from
    hint_photo: JPEG, PNG or WebP, up to 5 MB. Leave it empty to keep the current one.
    choice_kind_flat: Flat
    choice_kind_house: House
    choice_kind_loft: Loft
    choice_kind_cottage: Cottage
    choice_amenities_balcony: Balcony
    choice_amenities_garden: Garden
    choice_amenities_parking: Parking
    choice_amenities_lift: Lift
    choice_amenities_fireplace: Fireplace
    choice_amenities_cellar: Cellar
    choice_published_true: Published
    choice_published_false: Draft
    any: Any
    price: Price
    living_area: Living area
    available_now: Now
    index_total_one: "{{count}} property"
    index_total_other: "{{count}} properties"
    crud:
      button_new: New property
      button_publish: Publish
      button_withdraw: Withdraw
      button_reduce: Reduce price
      button_print: Print
      confirm_publish: Show this property to everyone?
      confirm_withdraw: Take this property off the public pages?
      confirm_destroy: Move this property to the trash?
      flash_reduce: “{{name}}” has a new price.
      flash_publish: “{{name}}” is now public.
      flash_withdraw: “{{name}}” is no longer public.
      manage: Manage
      back: Back to the property
    search:
      name_plural: Homes for sale
      menu_index: Homes
      headline: Find the place you’ll call home
      tagline: Flats, houses and lofts in eight cities, each one visited by us.
      bedrooms_one: "{{count}} bedroom"
      bedrooms_other: "{{count}} bedrooms"
