import { graphlib, layout } from '@dagrejs/dagre';
import type { ModelSummary } from '../../server/api-types.js';

interface Point {
  x: number;
  y: number;
}

/** Placed by its centre. */
type Box = Point & { width: number; height: number };

/** Where each model and each edge goes, from sources on the left to their readers on the right. */
export function layOut(models: readonly ModelSummary[]) {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 8, ranksep: 40, marginx: 4, marginy: 4 });
  for (const { name, kind } of models) {
    const dynamic = kind === 'dynamic_table';
    const width = Math.min(280, Math.max(dynamic ? 204 : 120, 28 + 7 * name.length));
    graph.setNode(name, { width, height: dynamic ? 92 : 48 });
  }
  const links = models.flatMap(({ name, parents }) =>
    parents.filter((parent) => graph.hasNode(parent)).map((from) => ({ from, to: name })),
  );
  for (const { from, to } of links) graph.setEdge(from, to, {});
  layout(graph);

  const boxOf = (name: string) => graph.node(name) as Box;
  const { width, height } = graph.graph() as Box;
  return {
    size: { width, height },
    nodes: models.map((model) => {
      const { x, y, width, height } = boxOf(model.name);
      return { model, place: { left: x - width / 2, top: y - height / 2, width, height } };
    }),
    edges: links.map(({ from, to }) => {
      const [start, end] = [boxOf(from), boxOf(to)];
      const { points } = graph.edge(from, to) as { points: Point[] };
      const path = curveThrough([
        { x: start.x + start.width / 2, y: start.y },
        // Of the bends, only those that lead past other nodes are needed.
        ...points.slice(1, -1).filter((_, __, bends) => bends.length > 1),
        { x: end.x - end.width / 2, y: end.y },
      ]);
      return { from, to, path };
    }),
  };
}

function curveThrough(points: readonly Point[]) {
  const pieces = points.map(({ x, y }, index) => {
    const previous = points[index - 1];
    if (!previous) return `M${x},${y}`;
    const middle = (previous.x + x) / 2;
    return `C${middle},${previous.y} ${middle},${y} ${x},${y}`;
  });
  return pieces.join('');
}
