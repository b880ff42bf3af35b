// Waiting, pacing and summarising. Times are milliseconds on the clock of performance.now().

import { setTimeout as sleep } from "node:timers/promises";

const NEVER_SIGNALLED = new Int32Array(new SharedArrayBuffer(4));

/** @param {string} text */
export function progress(text) {
  console.error(`[${(performance.now() / 1000).toFixed(0).padStart(4)} s] ${text}`);
}

/**
 * A timer can be a millisecond out, so the last fraction is slept by the thread, which costs no CPU.
 * @param {number} due
 */
export async function sleepUntil(due) {
  while (due - performance.now() > 1.5) await sleep(Math.max(1, due - performance.now() - 1.5));
  const left = due - performance.now();
  if (left > 0) Atomics.wait(NEVER_SIGNALLED, 0, 0, left);
}

/**
 * @param {string} what is awaited, for the error
 * @param {number} patienceMs
 * @param {() => unknown} holds
 */
export async function until(what, patienceMs, holds) {
  const deadline = performance.now() + patienceMs;
  while (!(await holds())) {
    if (performance.now() > deadline) throw new Error(`Gave up after ${patienceMs / 1000} s waiting for ${what}.`);
    await sleep(50);
  }
}

/**
 * Works through the items in order, `width` at a time.
 * @template T
 * @param {T[]} items
 * @param {number} width
 * @param {(item: T) => Promise<unknown>} work
 */
export async function inParallel(items, width, work) {
  const remaining = items.values();
  const worker = async () => {
    for (const item of remaining) await work(item);
  };
  await Promise.all(Array.from({ length: width }, worker));
}

/**
 * Takes `count` samples, one after another, and gives their median.
 * @param {number} count
 * @param {(nth: number) => Promise<number>} sample
 */
export async function medianOf(count, sample) {
  const samples = [];
  for (let nth = 0; nth < count; nth++) samples.push(await sample(nth));
  return percentile(samples, 50);
}

/**
 * By nearest rank, so the result is always one of the samples.
 * @param {number[]} samples
 * @param {number} percent
 */
export function percentile(samples, percent) {
  return [...samples].sort((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1];
}
