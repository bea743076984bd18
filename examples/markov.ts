/** A Markov chain of the weather: where it is after a week, and where it settles. */

import { expm, Matrix, multiply, nullSpace, power } from "../linalg.ts";

// Entry (i, j) is the chance of going from state i to state j: sun, cloud or rain.
const p = Matrix.from([[0.9, 0.075, 0.025], [0.15, 0.8, 0.05], [0.25, 0.25, 0.5]]);
const rates = p.subtract(Matrix.identity(3));
const balance = nullSpace(rates.transpose());

/** The chances seven days after rain. */
export const week: number[] = [...multiply([[0, 0, 1]], power(p, 7))];
/** The same if the weather can change at any moment, once a day on average. */
export const continuous: number[] = [...expm(rates.scale(7)).row(2)];
/** The chances in the long run. */
export const stationary: number[] = [...balance.scale(1 / balance.sum())];

console.log({ week, continuous, stationary });
