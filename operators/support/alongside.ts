import {
  defer,
  EMPTY,
  merge,
  Subject,
  takeUntil,
  tap,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';

/** Lets the values of `others` into a stream, for as long as that lasts. */
export function alongside<T>(
  ...others: (Observable<T> | undefined)[]
): MonoTypeOperatorFunction<T> {
  return (source$) =>
    defer(() => {
      const end$ = new Subject<void>();
      const others$ = merge(...others.map((other$) => other$ ?? EMPTY));
      return merge(
        others$.pipe(takeUntil(end$)),
        source$.pipe(tap({ complete: () => end$.next() })),
      );
    });
}
