/** Principal components: the directions in which a cloud of points varies most. */

import { Matrix, multiply, svd } from "../linalg.ts";

// 500 points, one to a row, stretched by 5 along (0.6, 0.8, 0) and by 2 along the third axis.
const stretch = [[3, 4, 0], [0, 0, 2], [0.08, -0.06, 0]];
const draws = Matrix.random(500, 3, { seed: 1, distribution: "normal" });
const points = multiply(draws, stretch).add([[10, 20, 30]]);

const centred = points.subtract(points.mean("columns"));
const { s, v } = svd(centred);

/** The standard deviation along each component. */
export const spreads: Float64Array = s.map((value) => value / Math.sqrt(points.rows - 1));
/** The first two components, as columns. */
export const components: Matrix<"float64"> = v.slice({ cols: [0, 2] });

console.log(spreads, components, multiply(centred, components).slice({ rows: [0, 3] }));
