/** All that a factorization can know from the pattern. Every rank holds it, off the heap. */

import type { Ordering } from "../../../../matrix/operations/direct.ts";
import type { Axis } from "../../../layout/axis.ts";
import { type Graph, graphOf, inverseOf } from "../ordering/graph.ts";
import { gatherPattern, lookUp, type Share } from "../share.ts";
import { type Borders, bordersOf } from "./borders.ts";
import { chooseOrder } from "./choose.ts";
import { eliminationOf } from "./elimination.ts";
import { type Fronts, frontsOf, trapezoid } from "./fronts.ts";
import { flopsOf, ownersOf } from "./mapping.ts";

/** How to analyse. */
export interface AnalysisOptions {
  /** Default: `auto`. */
  ordering?: Ordering | "auto";
  /** The column whose diagonal place each row takes. By default the rows stay. */
  matching?: Int32Array;
  /** The analysis of a matrix of which this one is a leading block. Its order serves again. */
  like?: Analysis;
}

/** The fronts of a pattern with its transpose added, and the ranks that work on them. */
export class Analysis {
  /** How the rows of the matrix, and the entries of vectors, are dealt. */
  readonly axis: Axis;
  readonly ordering: Ordering;
  readonly fronts: Fronts;
  /** The rank of each front, or `SHARED`. */
  readonly owners: Int32Array;
  /** The index, in the order of elimination, of each row and of each column. */
  readonly rowPlaces: Int32Array;
  readonly colPlaces: Int32Array;
  /** The entries of a Cholesky factor, with the zeros that its fronts hold. */
  readonly entries: number = 0;
  /** The operations of computing a real one. */
  readonly flops: number = 0;
  #borders: Borders | Graph;

  /** Collective. */
  constructor(share: Share, { ordering = "auto", matching, like }: AnalysisOptions = {}) {
    const { axis } = share, { rank } = axis;
    using _ = rank.timeline.span("analyse");
    const parts = gatherPattern(share).map((part) =>
      matching ? { ...part, rows: lookUp(matching, part.rows) } : part
    );
    const graph = this.#borders = graphOf(axis.length, parts);
    const ordered = like
      ? {
        ...eliminationOf(graph, like.fronts.order.filter((v) => v < graph.size)),
        ordering: like.ordering,
      }
      : chooseOrder(rank, graph, ordering);
    const fronts = this.fronts = frontsOf(ordered);
    this.axis = axis;
    this.ordering = ordered.ordering;
    this.owners = ownersOf(fronts, rank);
    this.colPlaces = inverseOf(fronts.order);
    this.rowPlaces = matching ? lookUp(this.colPlaces, matching) : this.colPlaces;
    for (let f = 0; f < fronts.count; f++) {
      const pivots = fronts.firsts[f + 1] - fronts.firsts[f];
      this.entries += trapezoid(pivots, fronts.borderSizes[f]);
      this.flops += flopsOf(pivots, fronts.borderSizes[f]);
    }
  }

  /** Found on first use, since they are large where the factors will be refused. */
  get borders(): Borders {
    if ("indices" in this.#borders) return this.#borders;
    const { fronts, colPlaces, owners, axis } = this;
    return this.#borders = bordersOf(this.#borders, fronts, colPlaces, owners, axis.me);
  }
}
