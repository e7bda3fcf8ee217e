// Paints a cut on a 2-D canvas, which without a graphics card is far quicker than WebGL.
// A crowded picture has hairlines, no dashes, and no arcs on the far side.
export const KNOB = 1.1; // how far from the centre the plane's handle ends, in radii
const BEHIND = 0.3; // the opacity of the far side

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const combine = (vectors, shares) => [0, 1, 2].map((k) => vectors.reduce((sum, v, i) => sum + shares[i] * v[k], 0));

export function unit(vector) {
  const length = Math.hypot(...vector) || 1;
  return vector.map((value) => value / length);
}

// The directions right, up and towards the viewer.
export function cameraAxes(yaw, pitch) {
  const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  return [
    [-sy, cy, 0],
    [-sp * cy, -sp * sy, cp],
    [cp * cy, cp * sy, sp],
  ];
}

// Edges of one look share a path, so a picture takes a handful of strokes.
class EdgePaths {
  constructor(cut) {
    this.cut = cut;
    this.paths = Array.from({ length: 8 }, () => new Path2D());
  }

  of(edge) {
    const { figure, sides, hovered } = this.cut;
    const [a, b] = [figure.ends[2 * edge], figure.ends[2 * edge + 1]];
    return this.paths[(sides[a] ^ sides[b]) + 2 * figure.negative[edge] + 4 * (a === hovered || b === hovered)];
  }

  stroke(context, opacity) {
    const { colours, crowded } = this.cut.figure;
    this.paths.forEach((path, look) => {
      const [isCut, isNegative, isHovered] = [look & 1, look & 2, look & 4];
      context.strokeStyle = isCut ? colours.cut : colours.uncut;
      context.lineWidth = isHovered ? 3 : isCut && !crowded ? 1.5 : 1 / (crowded ? devicePixelRatio : 1);
      context.globalAlpha = isHovered ? 1 : opacity * (crowded ? 0.4 : 0.75);
      context.setLineDash(isNegative && !crowded ? [4, 3] : []);
      context.stroke(path);
    });
    context.setLineDash([]);
  }
}

// One side is round and the other square, unless they are too small for that to show.
function paintVertices(context, { figure, sides }, { xs, ys }, opacity, shown = () => true) {
  const size = Math.max(1.7, Math.min(6.5, 32 / Math.sqrt(xs.length)));
  context.globalAlpha = opacity;
  for (const side of [0, 1]) {
    context.fillStyle = figure.colours.sides[1 - side];
    xs.forEach((x, i) => {
      if (sides[i] !== side || !shown(i)) return;
      if (!side || size < 2) return context.fillRect(x - 0.9 * size, ys[i] - 0.9 * size, 1.8 * size, 1.8 * size);
      context.beginPath();
      context.arc(x, ys[i], size, 0, 2 * Math.PI);
      context.fill();
    });
  }
}

function paintName(context, { figure, theme, hovered }, { xs, ys }, centre) {
  if (hovered < 0) return;
  const leftwards = xs[hovered] > centre;
  const place = [figure.names[hovered], xs[hovered] + (leftwards ? -9 : 9), ys[hovered] + 4];
  Object.assign(context, { globalAlpha: 1, lineWidth: 4, strokeStyle: theme.paper, fillStyle: theme.ink });
  Object.assign(context, { font: `600 ${13 * theme.scale}px ${theme.font}`, textAlign: leftwards ? "right" : "left" });
  context.strokeText(...place);
  context.fillText(...place);
}

export function paintFlat(context, cut, box) {
  const { flat, ends, names } = cut.figure;
  const extent = (axis) => names.reduce((most, _, i) => Math.max(most, Math.abs(flat[2 * i + axis])), 1e-9);
  const scale = Math.min(box.width / extent(0), box.height / extent(1)) / 2;
  const xs = Float32Array.from(names, (_, i) => box.x + scale * flat[2 * i]);
  const ys = Float32Array.from(names, (_, i) => box.y - scale * flat[2 * i + 1]);
  const edges = new EdgePaths(cut);
  for (let edge = 0; 2 * edge < ends.length; edge++) {
    const [a, b, path] = [ends[2 * edge], ends[2 * edge + 1], edges.of(edge)];
    path.moveTo(xs[a], ys[a]);
    path.lineTo(xs[b], ys[b]);
  }
  edges.stroke(context, 1);
  paintVertices(context, cut, { xs, ys }, 1);
  paintName(context, cut, { xs, ys }, box.x);
  return { xs, ys };
}

// The great-circle arc from a to b, both unit vectors in the camera's axes.
function traceArc(a, b, view, step, pathAt) {
  const cosine = Math.max(-1, Math.min(1, dot(a, b)));
  let along = [b[0] - cosine * a[0], b[1] - cosine * a[1], b[2] - cosine * a[2]];
  // Between opposite poles every meridian is as short as any other.
  if (dot(along, along) < 1e-20) along = Math.abs(a[2]) < 0.9 ? [a[1], -a[0], 0] : [0, a[2], -a[1]];
  const length = Math.sqrt(dot(along, along));
  const angle = Math.acos(cosine);
  const count = Math.ceil(angle / step);
  let [x, y, depth] = a;
  let previous = null;
  for (let k = 1; k <= count; k++) {
    const [c, s] = [Math.cos((k * angle) / count), Math.sin((k * angle) / count) / length];
    const nextDepth = c * a[2] + s * along[2];
    const path = pathAt(depth + nextDepth >= 0);
    if (path !== previous) path?.moveTo(view.x + view.radius * x, view.y - view.radius * y);
    [x, y, depth, previous] = [c * a[0] + s * along[0], c * a[1] + s * along[1], nextDepth, path];
    path?.lineTo(view.x + view.radius * x, view.y - view.radius * y);
  }
}

function paintPlane(context, colour, view, [nx, ny, depth]) {
  const { x, y, radius } = view;
  const rim = [x, y, radius * Math.abs(depth), radius, Math.atan2(-ny, nx)];
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 1, globalAlpha: 0.2 });
  context.beginPath();
  context.ellipse(...rim, 0, 2 * Math.PI);
  context.fill();
  context.globalAlpha = 0.6;
  context.stroke();
  return () => {
    const knob = { x: x + KNOB * radius * nx, y: y - KNOB * radius * ny, depth };
    const nearHalf = depth > 0 ? Math.PI / 2 : -Math.PI / 2;
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 3, globalAlpha: 1 });
    context.beginPath();
    context.ellipse(...rim, nearHalf, nearHalf + Math.PI);
    context.stroke();
    Object.assign(context, { lineWidth: 2, globalAlpha: depth < 0 ? 0.6 : 1 });
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(knob.x, knob.y);
    context.stroke();
    context.beginPath();
    context.arc(knob.x, knob.y, 7, 0, 2 * Math.PI);
    context.fill();
    return knob;
  };
}

export function paintSphere(context, cut, view) {
  const { ends, names, arcs, colours, negative, crowded } = cut.figure;
  const seen = (point) => view.axes.map((axis) => dot(axis, point));
  const points = names.map((_, i) => seen(view.points.subarray(3 * i, 3 * i + 3)));
  const xs = Float32Array.from(points, (point) => view.x + view.radius * point[0]);
  const ys = Float32Array.from(points, (point) => view.y - view.radius * point[1]);
  const [far, near] = [new EdgePaths(cut), new EdgePaths(cut)];
  for (let edge = 0; edge < negative.length; edge++) {
    const [a, b] = [ends[2 * edge], ends[2 * edge + 1]];
    const [nearPath, farPath] = [near.of(edge), far.of(edge)];
    if (arcs) {
      const pathAt = (isNear) => (isNear ? nearPath : crowded ? null : farPath);
      traceArc(points[a], points[b], view, crowded ? 0.25 : 0.1, pathAt);
    } else {
      nearPath.moveTo(xs[a], ys[a]);
      nearPath.lineTo(xs[b], ys[b]);
    }
  }
  Object.assign(context, { strokeStyle: colours.uncut, lineWidth: 1, globalAlpha: 0.7 });
  context.beginPath();
  context.arc(view.x, view.y, view.radius, 0, 2 * Math.PI);
  context.stroke();
  far.stroke(context, BEHIND);
  paintVertices(context, cut, { xs, ys }, 0.45, (i) => arcs && points[i][2] < 0);
  const paintHandle = paintPlane(context, colours.plane, view, seen(view.normal));
  near.stroke(context, 1);
  paintVertices(context, cut, { xs, ys }, 1, (i) => !arcs || points[i][2] >= 0);
  const knob = paintHandle();
  paintName(context, cut, { xs, ys }, view.x);
  return { spots: { xs, ys }, knob };
}
