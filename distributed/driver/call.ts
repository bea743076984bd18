/** Serves a public call: on this thread if it is small, and otherwise on as many ranks as pay. */

import { type OperationName, signatures } from "../../matrix/operations/linear_algebra.ts";
import { prepareCall, type PreparedCall } from "../../matrix/operations/prepare.ts";
import type { CallOptions } from "../../matrix/operations/signature.ts";
import type { Channel } from "./channel.ts";
import { isDistributed } from "./distributed_matrix.ts";
import { onRanks, onThisThread } from "./factorization.ts";
import type { LocalFactorization } from "./local/operation.ts";
import { Draft, frozen, type GridCall, resultOf, sized } from "./request.ts";
import { isSmall, type SmallCalls } from "./small_calls.ts";

/** Runs an operation with the caller's `args`. */
export async function call(
  channel: Channel,
  operation: OperationName,
  args: readonly unknown[],
): Promise<unknown> {
  const signature = signatures[operation], { small } = channel;
  const quick = channel.idle ? small?.find(operation)?.attempt(args) : undefined;
  if (quick) return signature.methods ? onThisThread(channel, quick as LocalFactorization) : quick;

  const call = prepareCall(operation, signature, args, { isRemote: isDistributed });
  return await (small && !channel.tracing && isSmall(signature, call)
    ? callHere(channel, small, operation, call)
    : callRanks(channel, operation, call));
}

async function callHere(
  channel: Channel,
  small: SmallCalls,
  name: OperationName,
  given: PreparedCall,
): Promise<unknown> {
  const { methods } = signatures[name];
  const dense = given.operands.every(({ matrix }) => matrix.kind === "dense");
  const call = channel.idle && small.find(name, dense) ? given : frozen(given);
  const result = await channel.inTurn(
    async () => (small.find(name, dense) ?? await small.load(name, dense)).run(call),
    (call.options as CallOptions).signal,
  );
  return methods ? onThisThread(channel, result as LocalFactorization) : result;
}

async function callRanks(
  channel: Channel,
  operation: OperationName,
  call: GridCall,
): Promise<unknown> {
  const { operands, options } = call, { sizer } = channel;
  const first = operands.find(({ name }) => name === signatures[operation].operands[0])?.matrix;
  const team = sizer.team(operation, operands.map(({ matrix }) => sized(matrix)), options);
  const draft = new Draft(channel, team);
  // A matrix that few ranks factor is small, so they can afford to keep it for a larger team.
  const keepOrigin = team < sizer.size && !options.overwrite && first?.kind === "dense";
  const request = { ...draft.write(operation, call, isDistributed(first)), keepOrigin };
  const reply = await draft.send(request, call);
  return reply.is === "factorization"
    ? onRanks(channel, operation, call, reply)
    : resultOf(channel, reply);
}
