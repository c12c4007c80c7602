import type { ViewProps } from 'magic-resource'
import type { VNode } from 'preact'
import { Drawing } from '../../components/drawing.js'
import type { Property } from '../../models/property.js'

export default function Picture({ r, resource: { id, kind, photo } }: ViewProps<Property>): VNode {
  if (photo === null) return <Drawing id={id} kind={kind} />
  return <img class="picture" src={r.pathTo('show', { _file: photo.id })} alt="" loading="lazy" />
}
