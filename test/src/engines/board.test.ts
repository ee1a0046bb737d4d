import { expect, it } from 'vitest';
import { Board, SLOTS } from '../../../src/engines/simd/board.js';

const job = (tasks: number, ...after: number[]) => ({ tasks, grain: 2, after, isHash: false });

it('hands out each task once, and a job only after those that it waits for', () => {
  const board = new Board();
  board.post(1, job(3));
  board.post(2, job(1, 1));
  board.post(3, job(1));
  const claims = [board.claim()!, board.claim()!, board.claim()!];
  expect(claims).toEqual([
    { ticket: 1, first: 0, count: 2 },
    { ticket: 1, first: 2, count: 1 },
    { ticket: 3, first: 0, count: 1 },
  ]);
  board.finish(claims[1]);
  expect([board.isDone(1), board.claim()]).toEqual([false, undefined]);
  board.finish(claims[0]);
  expect([board.isDone(1), board.claim()?.ticket, board.claim()]).toEqual([true, 2, undefined]);
});

it('keeps hashes for one thread, in order', () => {
  const board = new Board();
  const hasher = new Board(board.words);
  for (const ticket of [1, 2, 3]) board.post(ticket, { ...job(1), isHash: ticket !== 2 });
  expect([board.claim()?.ticket, board.claim()]).toEqual([2, undefined]);
  expect([1, 2, 3].map(() => hasher.claimHash()?.ticket)).toEqual([1, 3, undefined]);
});

it('serves a thread that slept through many jobs, and outlasts 2³¹ of them', () => {
  const board = new Board();
  const late = new Board(board.words);
  const from = 2 ** 31 - 3 * SLOTS;
  for (const each of [board, late]) Object.assign(each, { firstOpen: from });
  for (let ticket = from; ticket < from + 6 * SLOTS; ticket++) {
    board.post(ticket, job(1));
    expect(board.isDone(ticket)).toBe(false);
    const claim = (ticket % 100 ? board : late).claim()!;
    expect(claim.ticket).toBe(ticket | 0);
    board.finish(claim);
    expect(board.isDone(ticket)).toBe(true);
  }
});

it('sleeps only if nothing has happened since it looked', () => {
  const board = new Board();
  const { news } = board;
  expect(board.sleep(news, 1)).toBe(false);
  board.post(1, job(1));
  expect(board.sleep(news)).toBe(true);
});
