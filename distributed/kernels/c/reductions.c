/** The loops of the reductions to condensed form, and of divide and conquer. Strides count doubles. */

#include "reductions/chase.h"
#include "reductions/passes.h"
