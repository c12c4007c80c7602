import type { VNode } from 'preact'
import type { Property } from '../models/property.js'

const skies = ['#d9e9f0', '#f6e4cf', '#dfe9dc', '#e6e0ee', '#cfe2e6', '#f3dcd5', '#ecebd9']
const walls = ['#fbf6ea', '#e2b184', '#c9765a', '#f1d795', '#a9c0c4']
const roofs = ['#7c4a3c', '#46535c', '#a1553d']

interface Colours {
  readonly wall: string | undefined
  readonly roof: string | undefined
}

function Windows({ xs, ys, size: [width, height] }: { xs: number[]; ys: number[]; size: number[] }): VNode {
  return (
    <g fill="#3c5664">
      {ys.flatMap((y) => xs.map((x) => <rect x={x} y={y} width={width} height={height} rx="1.5" />))}
    </g>
  )
}

const buildings: Readonly<Record<Property['kind'], (colours: Colours) => VNode>> = {
  flat: ({ wall, roof }) => (
    <>
      <path d="M92 44h116v126H92z" fill={wall} />
      <path d="M86 46l10-18h108l10 18zM141 142h18v28h-18z" fill={roof} />
      <Windows xs={[104, 130, 156, 182]} ys={[56, 84, 112]} size={[14, 18]} />
      <Windows xs={[104, 182]} ys={[142]} size={[14, 18]} />
    </>
  ),
  house: ({ wall, roof }) => (
    <>
      <path d="M96 94l54-42 54 42v36h40v40H96z" fill={wall} />
      <path
        d="M150 42l68 54-6 7-62-48-62 48-6-7zM204 124h46v8h-46zM141 138h18v32h-18zM180 50h12v27l-12-9z"
        fill={roof}
      />
      <Windows xs={[110, 170]} ys={[104, 138]} size={[20, 20]} />
      <Windows xs={[143]} ys={[76]} size={[14, 14]} />
      <Windows xs={[211]} ys={[142]} size={[26, 28]} />
    </>
  ),
  loft: ({ wall, roof }) => (
    <>
      <path d="M72 84l52-22v22l52-22v22l52-22v108H72z" fill={wall} />
      <path d="M228 36h12v134h-12zM72 124h156v4H72zM136 136h28v34h-28z" fill={roof} />
      <Windows xs={[84, 136, 188]} ys={[92]} size={[28, 26]} />
      <Windows xs={[84, 188]} ys={[136]} size={[28, 26]} />
    </>
  ),
  cottage: ({ wall, roof }) => (
    <>
      <path d="M88 122h124v48H88z" fill={wall} />
      <path d="M78 126l24-46h72V66h12v14h12l24 46zM141 138h18v32h-18z" fill={roof} />
      <path d="M136 114v-12l14-10 14 10v12z" fill={wall} />
      <Windows xs={[102, 176]} ys={[136]} size={[22, 18]} />
      <Windows xs={[144]} ys={[102]} size={[12, 10]} />
    </>
  ),
}

function Tree({ x, size }: { x: number; size: number }): VNode {
  return (
    <>
      <circle cx={x} cy={156 - size} r={size} fill="#5f8a68" />
      <path d={`M${x} 171v-${size + 8}`} stroke="#4d3f33" stroke-width="3" stroke-linecap="round" />
    </>
  )
}

/** Stands in for the photo of a property that has none. */
export function Drawing({ id, kind }: Pick<Property, 'id' | 'kind'>): VNode {
  const Building = buildings[kind]
  return (
    <svg class="picture" viewBox="0 0 300 200" preserveAspectRatio="xMidYMax slice" aria-hidden="true">
      <path d="M0 0h300v200H0z" fill={skies[id % skies.length]} />
      <circle cx={id % 2 ? 44 : 262} cy={40 + (id % 4) * 6} r="15" fill="#fff" opacity="0.75" />
      <path d={`M0 140Q${60 + (id % 5) * 30} 96 200 138T300 126v74H0z`} fill="#9fbb9a" opacity="0.55" />
      <path d="M0 168h300v32H0z" fill="#86a87f" />
      <path d="M141 170h18l12 30h-42z" fill="#e3d9c3" />
      <Building wall={walls[id % walls.length]} roof={roofs[id % roofs.length]} />
      <Tree x={30 + (id % 3) * 8} size={18 + (id % 4) * 2} />
      <Tree x={270} size={12 + (id % 3) * 3} />
    </svg>
  )
}
