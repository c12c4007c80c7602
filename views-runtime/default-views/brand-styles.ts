type Rgb = readonly number[]

/** Of the stylesheet's backgrounds for links, the darkest in the light scheme and the lightest in the dark one. */
const lightShade = rgbOf('#f0f2f5')
const darkShade = rgbOf('#232835')
const ink = '#101319'

/** WCAG asks 4.5 of text. The rest is for backgrounds that are tinted with the colour itself. */
const readable = 5

function rgbOf(hex: string): Rgb {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex
  return [1, 3, 5].map((start) => Number.parseInt(digits.slice(start, start + 2), 16))
}

function luminance(color: Rgb): number {
  const [red = 0, green = 0, blue = 0] = color
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4))
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/** The contrast ratio of WCAG 2, from 1 to 21. */
function contrast(first: Rgb, second: Rgb): number {
  const ratio = (luminance(first) + 0.05) / (luminance(second) + 0.05)
  return Math.max(ratio, 1 / ratio)
}

/** Changes a channel by a share from 0 to 1, which ends in black or white. */
type Shift = (channel: number, share: number) => number

const darker: Shift = (channel, share) => channel * (1 - share)
/** Mixing with white alone would turn a colour grey. */
const lighter: Shift = (channel, share) => Math.min(255, channel * (1 + 2 * share) + 255 * share ** 2)

/** The colour, shifted as little as makes it readable on a background. */
function readableOn(background: Rgb, color: Rgb, shift: Shift): string {
  let mixed = color
  for (let share = 0.02; contrast(mixed, background) < readable; share += 0.02)
    mixed = color.map((channel) => Math.round(shift(channel, share)))
  return `rgb(${mixed.join(' ')})`
}

/** The rules that give the stylesheet a brand's colour. A bright one, such as yellow, stays as it is on buttons, under dark text. */
export function brandStyles(hex: string): string {
  const color = rgbOf(hex)
  const fill = contrast(color, rgbOf(ink)) >= 7 ? ` --mr-fill: ${hex}; --mr-on-fill: ${ink};` : ''
  return `
:root { --mr-accent: ${readableOn(lightShade, color, darker)};${fill} }
@media (prefers-color-scheme: dark) { :root { --mr-accent: ${readableOn(darkShade, color, lighter)}; --mr-on-accent: ${ink}; } }
`
}
