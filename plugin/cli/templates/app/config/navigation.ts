import type { Menu } from 'magic-resource'

// The generators add to this menu. Each entry needs its route.
export default [] satisfies Menu
