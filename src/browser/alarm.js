// Sound, vibration and the wake lock. Browsers allow sound only after a tap, and take both it and
// the lock away when the screen is hidden, so the page keeps asking for them back.

const RING_EVERY_MS = 3000;

/** @type {AudioContext | undefined} */
let audio;
/** @type {WakeLockSentinel | undefined} */
let lock;
let ringing = 0;

/** @param {boolean} keepAwake */
export function prepareAlarm(keepAwake) {
  const ask = () => {
    if (navigator.userActivation?.hasBeenActive !== false) {
      audio ??= new AudioContext();
      audio.resume().catch(() => {});
    }
    if (keepAwake && !document.hidden && !isScreenKeptOn()) {
      navigator.wakeLock?.request("screen").then(
        (granted) => (lock = granted),
        () => {},
      );
    }
  };
  for (const event of ["click", "keydown", "visibilitychange"]) document.addEventListener(event, ask, true);
  ask();
}

/** @returns {boolean} */
export function canSound() {
  return audio?.state === "running";
}

/** @returns {boolean} */
export function isScreenKeptOn() {
  return lock?.released === false;
}

export function chime() {
  if (!audio || !canSound()) return;
  navigator.vibrate?.([200, 100, 200]);
  for (const [index, pitch] of [880, 660, 880].entries()) {
    const start = audio.currentTime + index * 0.22;
    const tone = new OscillatorNode(audio, { frequency: pitch, type: "triangle" });
    tone.connect(new GainNode(audio, { gain: 0.5 })).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.18);
  }
}

/** @param {boolean} on */
export function setRinging(on) {
  if (on === Boolean(ringing)) return;
  clearInterval(ringing);
  ringing = on ? setInterval(chime, RING_EVERY_MS) : 0;
  if (on) chime();
}
