/** Ridge regression: the w that minimizes ‖X·w − y‖² + λ·‖w‖². */

import { leastSquares, Matrix, multiply } from "../linalg.ts";

const x = Matrix.random(200, 3, { seed: 1, distribution: "normal" });
const noise = Matrix.random(200, 1, { seed: 2, distribution: "normal" }).scale(0.1);
const y = multiply(x, [2, -1, 0.5]).add(noise);

// The penalty is three more rows, which spares forming XᵀX and squaring its condition number.
const lambda = 0.5;
const rows = Matrix.block([[x], [Matrix.identity(3).scale(Math.sqrt(lambda))]]);
const fit = leastSquares(rows, Matrix.block([[y], [Matrix.zeros(3, 1)]]));

/** The fitted weights. */
export const weights: number[] = [...fit.x];

console.log(weights);
