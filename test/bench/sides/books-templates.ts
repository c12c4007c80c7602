import { scriptPath } from './data.js'

// The markup of the default views, as Eta templates.

const page = (title: string, content: string, end = '<form id="mr-verb-form" method="post" hidden></form>') =>
  `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"/>
  <meta name="viewport" content="width=device-width, initial-scale=1"/><title>${title}</title>
  <link rel="stylesheet" href="/_magic-resource/style.css"/></head><body class="mr-app">
  <a class="mr-skip" href="#content">Skip to content</a><header class="mr-shell">
  <button type="button" class="mr-button mr-menu-button" popovertarget="mr-menu">Menu</button>
  <div id="mr-menu" class="mr-menu" popover="auto"></div></header><main id="content">${content}</main>${end}
  <script type="module" src="${scriptPath}"></script></body></html>`.replace(/\n\s*/g, '')

const typed = (type: string) => (type === 'number' ? 'type="text"' : `type="${type}"`)
const range = (type: string) => (type === 'number' ? ' data-mr-number=".."' : '')

const filter = (name: string, label: string, type: string, value = '') =>
  `<div class="mr-field mr-field-${type}"><label for="q_${name}" class="mr-label">${label}</label>
  <input ${typed(type)} id="q_${name}" name="q[${name}]"${value}${range(type)} class="mr-control"/></div>`

const field = (name: string, label: string, type: string, control: string) =>
  `<div class="mr-field mr-field-${type} mr-field-required"><label for="book_${name}" class="mr-label">${label}</label>${control}</div>`

const input = (name: string, label: string, type: string, limits = '') =>
  field(
    name,
    label,
    type,
    `<input ${typed(type)} id="book_${name}" name="book[${name}]" value="<%= it.book.${name} %>" required${limits}${range(type)} class="mr-control"/>`,
  )

const destroy = (book: string, rest = '') =>
  `<button type="submit" form="mr-verb-form" formaction="/books/<%= ${book}.id %><%= it.back %>" name="_method" value="delete" data-confirm="Are you sure?"${rest}>Delete</button>`

const day = (book: string) =>
  `<time datetime="<%= ${book}.published_on %>"><%= it.day(${book}.published_on) %></time>`

const pagePath = (number: string) => `/books?page=<%= ${number} %><%= it.sorted %><%= it.filtered %>`

const breadcrumbs = '<nav class="mr-breadcrumbs" aria-label="Breadcrumbs"><a href="/books">Books</a>'

export const index = page(
  'Books',
  `<header class="mr-header"><h1>Books</h1><div class="mr-actions">
  <a href="/books/new" class="mr-button mr-button-primary">New</a></div></header>
  <form action="/books" method="get" class="mr-form mr-search-form mr-finder" role="search">
  <% if (it.sort) { %><input type="hidden" name="q[s]" value="<%= it.sort %>"/><% } %><div class="mr-search-box">
  <div class="mr-field mr-field-text"><label for="q_any_cont" class="mr-label">Search</label>
  <input type="search" id="q_any_cont" name="q[any_cont]" placeholder="Search" class="mr-control"/></div>
  <button type="submit" class="mr-submit">Search</button></div>
  <% if (it.title) { %><a href="/books" class="mr-button">Reset</a><% } %>
  <details class="mr-filters"<%= it.title ? ' open' : '' %>><summary class="mr-button">Filters</summary><div class="mr-panel">
  ${filter('title_cont', 'Title contains', 'text', '<% if (it.title) { %> value="<%= it.title %>"<% } %>')}
  ${filter('pages_gteq', 'Pages from', 'number')}
  ${filter('pages_lteq', 'Pages up to', 'number')}
  <div class="mr-actions"><button type="submit" class="mr-submit">Apply</button></div></div></details></form>
  <div class="mr-listing"><div class="mr-toolbar"><p><%= it.total %> entries</p></div><div class="mr-panel mr-table">
  <table><thead><tr><% if (it.sort) { %><th scope="col" aria-sort="ascending">
  <a href="/books?q%5Bs%5D=title+desc<%= it.filtered %>" title="sorted in ascending order" class="mr-sort-link mr-sort-asc">Title</a></th>
  <% } else { %><th scope="col"><a href="/books?q%5Bs%5D=title+asc<%= it.filtered %>" class="mr-sort-link">Title</a></th><% } %>
  <th scope="col" class="mr-number"><a href="/books?q%5Bs%5D=pages+asc<%= it.filtered %>" class="mr-sort-link">Pages</a></th>
  <th scope="col">Published on</th><th scope="col">Author</th><td></td></tr></thead><tbody>
  <% for (const book of it.books) { %>
  <tr><th scope="row"><a href="/books/<%= book.id %><%= it.back %>"><%= book.title %></a></th>
  <td data-label="Pages" class="mr-number"><%= it.number(book.pages) %></td>
  <td data-label="Published on">${day('book')}</td>
  <td data-label="Author"><a href="/authors/<%= book.author_id %>"><%= it.authors.get(book.author_id).name %></a></td>
  <td class="mr-row-actions"><a href="/books/<%= book.id %>/edit<%= it.back %>">Edit</a>${destroy('book')}</td></tr>
  <% } %></tbody></table></div></div><nav class="mr-pagination" aria-label="Pages">
  <% if (it.page > 1) { %><a class="mr-page mr-page-previous" href="${pagePath('it.page - 1')}" rel="prev">Previous</a>
  <% } else { %><span class="mr-page mr-page-previous mr-page-disabled">Previous</span><% } %>
  <% for (let n = 1; n <= Math.ceil(it.total / 100); n++) { if (n === it.page) { %>
  <a class="mr-page mr-page-current" href="${pagePath('n')}" aria-label="Page <%= n %>" aria-current="page"><%= n %></a>
  <% } else { %><a class="mr-page" href="${pagePath('n')}" aria-label="Page <%= n %>"><%= n %></a><% } } %>
  <a class="mr-page mr-page-next" href="${pagePath('it.page + 1')}" rel="next">Next</a></nav>`,
)

export const show = page(
  '<%= it.book.title %>',
  `<header class="mr-header">${breadcrumbs}</nav><h1><%= it.book.title %></h1><div class="mr-actions">
  <a href="/books/<%= it.book.id %>/edit" class="mr-button mr-button-primary">Edit</a>
  ${destroy('it.book', ' class="mr-button mr-button-danger"')}</div></header>
  <dl class="mr-panel mr-details"><div><dt>Title</dt><dd><%= it.book.title %></dd></div>
  <div><dt>Pages</dt><dd><%= it.number(it.book.pages) %></dd></div>
  <div><dt>Published on</dt><dd>${day('it.book')}</dd></div>
  <div><dt>Author</dt><dd><a href="/authors/<%= it.author.id %>"><%= it.author.name %></a></dd></div></dl>`,
)

const authors = `<select id="book_author_id" name="book[author_id]" required class="mr-control">
  <% for (const { id, name } of it.authors) { %>
  <option value="<%= id %>"<%= id === it.book.author_id ? ' selected' : '' %>><%= name %></option>
  <% } %></select>`

export const edit = page(
  'Edit <%= it.book.title %>',
  `<div class="mr-narrow"><header class="mr-header">${breadcrumbs}
  <a href="/books/<%= it.book.id %>"><%= it.book.title %></a></nav>
  <h1>Edit <%= it.book.title %></h1><div class="mr-actions"></div></header><div class="mr-panel mr-sheet">
  <form action="/books/<%= it.book.id %>" method="post" class="mr-form"><input type="hidden" name="_method" value="patch"/>
  ${input('title', 'Title', 'text', ' minlength="1"')}
  ${input('pages', 'Pages', 'number')}
  ${input('published_on', 'Published on', 'date')}
  ${field('author_id', 'Author', 'select', authors)}
  <div class="mr-actions"><button type="submit" class="mr-submit">Save</button>
  <a class="mr-button" href="/books/<%= it.book.id %>">Cancel</a></div></form></div></div>`,
  '',
)
