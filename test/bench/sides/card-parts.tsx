// The app's own components, which both sides of the page of cards use.

export const Card = ({ children }) => <article class="card">{children}</article>

export const Photo = ({ property }) => (
  <img src={`/photos/${property.id}.jpg`} alt={property.title} width={320} height={200} loading="lazy" />
)

export const Fact = ({ name, children }) => (
  <p className="fact">
    <b>{name}</b> {children}
  </p>
)
