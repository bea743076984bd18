/** Turns a public call into a request, and the reply into its result. */

import { type HostMatrix, revive } from "../../matrix/host.ts";
import { type OperationName, signatures } from "../../matrix/operations/linear_algebra.ts";
import { type Described, prepareCall, type PreparedCall } from "../../matrix/operations/prepare.ts";
import type { CallOptions, Options } from "../../matrix/operations/signature.ts";
import type { Attachments, Channel } from "./channel.ts";
import { type Argument, type Call, describe, type Reply, type Request } from "./commands.ts";
import { DistributedMatrix } from "./distributed_matrix.ts";
import { Handle } from "./handle.ts";
import { Listener } from "./listener.ts";

/** Up to this order one rank is done before a second has been woken and given its share. */
const SMALL_ORDER = 256;

/** A method of a factorization, and what the driver knows of the matrix that was factored. */
interface Method {
  readonly name: string;
  readonly handle: Handle;
  readonly factored: Described;
  readonly distributed: boolean;
}

/** Whether `value` is a distributed matrix. */
export function isDistributed(value: unknown): value is DistributedMatrix {
  return value instanceof DistributedMatrix;
}

/** Runs an operation, or a method of the factorization that it returned, with the caller's `args`. */
export async function call(
  channel: Channel,
  operation: OperationName,
  args: readonly unknown[],
  method?: Method,
): Promise<unknown> {
  const signature = method ? signatures[operation].methods![method.name] : signatures[operation];
  const { operands, operators, options, dtype } = prepareCall(
    method?.name ?? operation,
    signature,
    args,
    {
      factored: method?.factored,
      isRemote: isDistributed,
    },
  );
  const hosts: HostMatrix[] = [];
  const given = operands.map(({ matrix, ...rest }): Argument => ({
    ...rest,
    source: isDistributed(matrix)
      ? { handle: Handle.of(matrix).idFor(rest.name, channel) }
      : { position: hosts.push(matrix) - 1, description: describe(matrix) },
  }));
  const first = operands[0]?.name === signature.operands[0] ? operands[0] : undefined;
  const keep = first ? isDistributed(first.matrix) : method?.distributed ?? false;
  const request: Call = {
    kind: "call",
    operation,
    method: method && {
      name: method.name,
      target: method.handle.idFor("The factorization"),
      dtype: method.factored.dtype,
    },
    operands: given,
    operators: operators && Object.fromEntries(
      Object.values(operators).map(({ name, rows, cols }) => [name, { rows, cols }]),
    ),
    options: sendable(options),
    dtype,
    keep,
  };
  // An iterative solve may be long at any order, and its preconditioner depends on the rank count.
  const small = !method && !signature.methods && !signature.operators &&
    operation !== "solveIterative" &&
    hosts.length === operands.length &&
    hosts.every(({ rows, cols }) => Math.max(rows, cols) <= SMALL_ORDER);

  const reply = (await perform(channel, request, options, { hosts, small, operators }))[0] as Reply;
  if (reply.is !== "factorization") return resultOf(channel, reply);
  const factorization = { ...reply.data };
  const handle = new Handle(channel, reply.handle, factorization);
  const factored = { ...describe(operands[0].matrix), dtype };
  const methods = Object.keys(signature.methods!).map((name) => [
    name,
    // The method looks the handle up, so that it keeps the factorization from being collected.
    (...args: unknown[]) =>
      call(channel, operation, args, {
        name,
        handle: Handle.of(factorization),
        factored,
        distributed: keep,
      }),
  ]);
  const free = (): Promise<void> => handle.free();
  return Object.assign(factorization, Object.fromEntries(methods), {
    free,
    [Symbol.asyncDispose]: free,
  });
}

/** Sends a request under the caller's signal, and passes the ranks' events to its callbacks. */
export async function perform(
  channel: Channel,
  request: Request,
  options: CallOptions,
  { operators, ...rest }: Pick<Attachments, "hosts" | "small"> & Pick<PreparedCall, "operators"> =
    {},
): Promise<unknown[]> {
  const caller = new Listener(options, operators);
  const results = await channel.send(request, { ...rest, signal: options.signal, caller });
  options.onProgress?.(1);
  return results;
}

/** What the caller receives for a reply that is no factorization. */
export function resultOf(channel: Channel, reply: Reply): unknown {
  switch (reply.is) {
    case "host":
      return revive(reply.matrix);
    case "distributed": {
      const matrix = new DistributedMatrix(reply.description);
      new Handle(channel, reply.handle, matrix);
      return matrix;
    }
    case "record":
      return Object.fromEntries(
        Object.entries(reply.fields).map(([name, field]) => [name, resultOf(channel, field)]),
      );
    default:
      return reply.data;
  }
}

/** The options without what cannot leave this thread. */
function sendable({ signal: _, ...options }: Options): Options {
  for (const [name, value] of Object.entries(options)) {
    if (typeof value === "function") options[name] = true;
  }
  return options;
}
