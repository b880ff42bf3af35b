import { pause } from "./page.js";

const FIRST_RETRY_MS = 5000;
const LONGEST_RETRY_MS = 600_000;
/** A worker that the browser stops in mid-download never answers. */
const ANSWER_WITHIN_MS = 60_000;

/**
 * Installs the service worker, which keeps this page if it is a crew's form. A signal lost meanwhile
 * would leave the form unable to open offline, so this tries again.
 */
export async function install() {
  if (!navigator.serviceWorker) return;
  let wait = FIRST_RETRY_MS;
  while (!(await installAndKeep().catch(() => false))) {
    await pause(wait);
    wait = Math.min(2 * wait, LONGEST_RETRY_MS);
  }
}

/** @returns {Promise<boolean>} false if it is worth another try */
async function installAndKeep() {
  await navigator.serviceWorker.register("/sw.js");
  const { active } = await navigator.serviceWorker.ready;
  const { port1: answers, port2: replyTo } = new MessageChannel();
  active?.postMessage(location.pathname, [replyTo]);
  return new Promise((resolve) => {
    answers.onmessage = ({ data }) => resolve(data);
    setTimeout(resolve, ANSWER_WITHIN_MS, false);
  });
}

/** @returns {string} the permission for notifications, or "unsupported" */
export function pushPermission() {
  return "PushManager" in self && "Notification" in self ? Notification.permission : "unsupported";
}

/** @returns {Promise<void>} */
export async function askPushPermission() {
  await Notification.requestPermission();
}

/**
 * @param {string} key the server's, in base64url
 * @returns {Promise<string | undefined>} the subscription as JSON
 */
export async function subscribeToPush(key) {
  const { pushManager } = await navigator.serviceWorker.ready;
  const subscribing = pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key });
  return subscribing.then(JSON.stringify, () => undefined);
}
