/** Installs the service worker, which keeps this page if it is a crew's form. */
export function install() {
  navigator.serviceWorker
    ?.register("/sw.js")
    .then(() => navigator.serviceWorker.ready)
    .then((registration) => registration.active?.postMessage(location.pathname))
    .catch(() => {});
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
