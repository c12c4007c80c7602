/** The look of the default views, which the plugin serves as a file. */
export const stylesheet: string = `
:root { color-scheme: light dark; }
`
