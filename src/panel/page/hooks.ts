import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { link, type Shown } from './link.ts';

/** Longer than a message takes to reach the show and come back. */
const ECHO_MS = 400;

/** Something of the show. A component is drawn again only when that changes. */
export function useSelected<Part>(select: (shown: Shown) => Part): Part {
  const [, setSeen] = useState(() => select(link.shown));
  const latest = useRef(select);
  latest.current = select;
  useLayoutEffect(() => {
    const listener = (): void => setSeen(latest.current(link.shown));
    link.listeners.add(listener);
    return () => {
      link.listeners.delete(listener);
    };
  }, []);
  return select(link.shown);
}

export function useShown<Field extends keyof Shown>(field: Field): Shown[Field] {
  return useSelected((shown) => shown[field]);
}

/** The show's value, except just after a change made here, when its older echoes would fight the finger. */
export function useHeld<Value>(actual: Value, send: (value: Value) => void): [Value, (value: Value) => void] {
  const [held, setHeld] = useState<Value>();
  const timer = useRef(0);
  function change(value: Value): void {
    setHeld(value);
    send(value);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => setHeld(undefined), ECHO_MS);
  }
  return [held ?? actual, change];
}

/** Runs the action named by a key, unless the control in focus has its own use for that key. */
export function useShortcuts(actions: Record<string, () => void>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const action = latest.current[event.key.toLowerCase()];
      const plain = !(event.ctrlKey || event.metaKey || event.altKey || event.repeat);
      if (!action || !plain || focusTakes(event)) return;
      event.preventDefault();
      action();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}

function focusTakes({ target, key }: KeyboardEvent): boolean {
  if (target instanceof HTMLButtonElement) return key === ' ';
  if (!(target instanceof HTMLInputElement)) return target instanceof HTMLSelectElement;
  return target.type === 'range'
    ? key.startsWith('Arrow')
    : ['number', 'text'].includes(target.type) || key === ' ';
}
