import { graphlib, layout } from '@dagrejs/dagre';
import type { ModelSummary } from '../../server/api-types.js';

interface Point {
  x: number;
  y: number;
}

/** Placed by its centre. */
type Box = Point & { width: number; height: number };

const NARROWEST: Partial<Record<ModelSummary['kind'], number>> = {
  dynamic_table: 196,
  source: 110,
};

/** Where each model and each edge goes, from sources on the left to their readers on the right. */
export function layOut(models: readonly ModelSummary[]) {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 12, edgesep: 6, ranksep: 40, marginx: 4, marginy: 4 });
  // Given readers first, dagre keeps them nearer to each other.
  const readersFirst = models.toReversed();
  for (const { name, kind } of readersFirst) {
    const width = Math.min(280, Math.max(NARROWEST[kind] ?? 164, 24 + 7 * name.length));
    graph.setNode(name, { width, height: kind === 'dynamic_table' ? 84 : 46 });
  }
  const links = readersFirst.flatMap(({ name, kind, parents }) =>
    parents.filter((parent) => graph.hasNode(parent)).map((from) => ({ from, to: name, kind })),
  );
  // A heavy edge is kept short, so dynamic tables line up next to what they read.
  for (const { from, to, kind } of links)
    graph.setEdge(from, to, { weight: kind === 'dynamic_table' ? 4 : 1 });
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
