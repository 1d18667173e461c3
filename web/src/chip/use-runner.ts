import { useEffect, useState } from "preact/hooks";
import type { Speed } from "../api/types";
import { useDesk } from "./desk";

/** The daemon paces by cycles, so the page itself takes these walks, with so many milliseconds a step. */
const WALKS = { "1 step/s": 1000, "10 steps/s": 100 };
export type Pace = Speed | keyof typeof WALKS;
const PACES: Pace[] = ["1 step/s", "10 steps/s", 0.001, 0.01, 0.1, 1, 10, "max"];

const isWalk = (pace: Pace): pace is keyof typeof WALKS => pace in WALKS;

/** Run, pause and speed. */
export function useRunner() {
  const { api, chip, program, perform } = useDesk();
  const [pace, setPace] = useState<Pace>(chip.speed ?? 1);
  const [walking, setWalking] = useState(false);
  // Another client may start the chip at any speed.
  useEffect(() => setPace((chosen) => chip.speed ?? chosen), [chip.speed]);

  useEffect(() => {
    if (!walking || !isWalk(pace)) return setWalking(false);
    let timer: number | undefined;
    let ended = false;
    const walk = () =>
      perform(async () => {
        let goesOn = false;
        try {
          if (ended) return;
          const { stop, registers } = await api.step({ count: 1 });
          goesOn =
            stop?.reason === "step" && !(await api.breakpoints()).some(({ pc }) => pc === registers.pc);
        } finally {
          if (!ended && goesOn) timer = setTimeout(walk, WALKS[pace]);
          else if (!ended) setWalking(false);
        }
      });
    walk();
    return () => {
      ended = true;
      clearTimeout(timer);
    };
  }, [walking, pace]);

  const run = (chosen: Pace) =>
    (isWalk(chosen) ? api.stop() : api.start(chosen)).then(() => setWalking(isWalk(chosen)));
  const moving = chip.running || walking;
  return {
    pace,
    paces: PACES.includes(pace) ? PACES : [pace, ...PACES],
    moving,
    run: () => perform(() => program.commit().then(() => run(pace))),
    pause: () => (walking ? setWalking(false) : perform(api.stop)),
    changePace: (chosen: Pace) => {
      setPace(chosen);
      if (moving) perform(() => run(chosen));
    },
  };
}
