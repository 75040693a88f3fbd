/**
 * What hosts and compiled code need to choose how actors are scheduled, and to spread them over threads.
 *
 *     thread.ts                          hooks one thread's scheduler up to the rest; start here
 *     plan.ts, code-registry.ts          what the compiler says may move; the numbers of functions and classes
 *     balance.ts, resumptions.ts         which actors move, and where (scatter.ts instead, for testing)
 *     parallel.ts                        `>>` on several threads
 *     router.ts                          sends and dispatches each kind of message
 *     directory.ts, channels.ts          actors and their proxies; futures and streams across threads
 *     pack.ts, unpack.ts                 values to words and back, by wire-format.ts and words.ts
 *     gate.ts, shared-host.ts            whether other threads can start; their output, failures and exit
 *     transport.ts                       words through the inboxes of rt/core/inboxes.h
 *     distributed-gc.ts, termination.ts  garbage across heaps; the end of the program, and of a thread
 *
 * The path of `actor ! method(x)`, where the actor is on another thread:
 *
 * 1. `post` finds the proxy's mailbox `Away`, and calls `Thread.reach`, which calls `Router.sendRemote`.
 * 2. The core's `acquireRoute` gives the actor's thread, and keeps the actor there until the message has arrived.
 * 3. `Packer.entry` writes the message and a channel's id for the reply. `Transport.send` pushes that into the other
 *    thread's inbox, and wakes the thread.
 * 4. Between turns, that thread's `Thread.exchange` calls `Router.poll`. The `Directory` finds the actor, `Unpacker.entry`
 *    makes the message again, and it is posted like any other.
 * 5. When the method returns, the reply's `Forwarder` sends the outcome back, and `Channels.onOutcome` settles the future.
 */
export { setArguments } from '../actors/program.ts';
export { shuffleTurns } from '../actors/shuffle.ts';
export { confineToOneThread, portable } from './plan.ts';
export { startThread } from './thread.ts';
