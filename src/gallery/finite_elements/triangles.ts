// Linear triangles, and meshes cut from a grid.
import type { ElementForm } from "./assemble.ts";
import { elementCount, type Mesh, nodeCount } from "./mesh.ts";
import type { GaussPoint, Integrand } from "./quadrature.ts";

/** Cuts each quadrilateral in two along the diagonal from its first node. */
export function triangulate({ coordinates, elements }: Mesh): Mesh {
  const corners = [0, 1, 2, 0, 2, 3];
  const triangles = new Int32Array(elements.length / 4 * 6)
    .map((_, k) => elements[4 * Math.floor(k / 6) + corners[k % 6]]);
  return { dimension: 2, coordinates, nodesPerElement: 3, elements: triangles };
}

/** The coordinates of a node. They share the mesh's storage. */
export function nodePosition({ coordinates, dimension }: Mesh, node: number): Float64Array {
  return coordinates.subarray(node * dimension, (node + 1) * dimension);
}

function elementNodes({ elements, nodesPerElement }: Mesh, element: number): Int32Array {
  return elements.subarray(element * nodesPerElement, (element + 1) * nodesPerElement);
}

/** The elements whose centre passes the test, on the same nodes: a region, or part of a boundary. */
export function selectElements(mesh: Mesh, keep: (centre: Float64Array) => boolean): Mesh {
  const { dimension, coordinates, nodesPerElement } = mesh, kept: number[] = [];
  for (let element = 0; element < elementCount(mesh); element++) {
    const nodes = elementNodes(mesh, element), centre = new Float64Array(dimension);
    for (const node of nodes) {
      nodePosition(mesh, node).forEach((x, d) => centre[d] += x / nodesPerElement);
    }
    if (keep(centre)) kept.push(...nodes);
  }
  return { dimension, coordinates, nodesPerElement, elements: Int32Array.from(kept) };
}

/** The nodes that no element uses. Fix them when numbering the unknowns of selected elements. */
export function unusedNodes(mesh: Mesh): number[] {
  const used = new Set(mesh.elements);
  return Array.from({ length: nodeCount(mesh) }, (_, node) => node).filter((k) => !used.has(k));
}

/** The sides that belong to only one element of a plane mesh, as segments on the same nodes. */
export function boundaryOf(mesh: Mesh): Mesh {
  const count = nodeCount(mesh), sides = new Map<number, [number, number]>();
  for (let element = 0; element < elementCount(mesh); element++) {
    elementNodes(mesh, element).forEach((from, a, nodes) => {
      const to = nodes[(a + 1) % nodes.length];
      if (!sides.delete(to * count + from)) sides.set(from * count + to, [from, to]);
    });
  }
  const elements = Int32Array.from([...sides.values()].flat());
  return { dimension: 2, coordinates: mesh.coordinates, nodesPerElement: 2, elements };
}

/** Integrates over a counter-clockwise triangle with linear functions, exactly for quadratics. */
export function overTriangle(integrand: Integrand): ElementForm {
  const [position, shapes, gradients] = [2, 3, 6].map((length) => new Float64Array(length));
  const point: GaussPoint = { weight: 0, position, shapes, gradients };
  return (corners, local) => {
    const x = (a: number) => corners[2 * (a % 3)], y = (a: number) => corners[2 * (a % 3) + 1];
    const jacobian = (x(1) - x(0)) * (y(2) - y(0)) - (x(2) - x(0)) * (y(1) - y(0));
    point.weight = jacobian / 6;
    for (let a = 0; a < 3; a++) {
      gradients[2 * a] = (y(a + 1) - y(a + 2)) / jacobian;
      gradients[2 * a + 1] = (x(a + 2) - x(a + 1)) / jacobian;
    }
    for (let a = 0; a < 3; a++) {
      shapes.fill(1 / 6)[a] = 2 / 3;
      position[0] = shapes[0] * x(0) + shapes[1] * x(1) + shapes[2] * x(2);
      position[1] = shapes[0] * y(0) + shapes[1] * y(1) + shapes[2] * y(2);
      integrand(point, local);
    }
  };
}
