export { type Outline, useOutline } from './use-outline.js'
