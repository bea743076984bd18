/** The loops of the reductions to condensed form. Strides count doubles. */

#include "reductions/chase.h"
#include "reductions/passes.h"
