// Keeps one request in flight. Whatever changes meanwhile goes out together in the next one.
// It knows nothing of the page: `hooks` say what is wanted, send the requests and take the replies.
//
//   wanted()            {state, mustOpen}: the view as a string, and whether the page must open first
//   send(stage)         a promise of the reply; "open" is a stage too
//   received(stage, reply)
//   busy(stage, isBusy), offline(isOffline)
window.shipmodelScheduler = (hooks) => {
  const STAGES = ["headline", "detail", "advice"];
  const POLL_MS = { job: 300, provisional: 1000 };
  const RETRY_MS = 2000;
  const PATIENCE_MS = 60000;

  let shown = {}; // by stage, the state that the page shows
  let isWaiting = false; // for a reply, or for the time to ask again
  let pending = null; // the kind of work that the server is at
  let nextStage = 0;

  function pump() {
    const { state, mustOpen } = hooks.wanted();
    const due = STAGES.filter((stage) => mustOpen || shown[stage] !== state);
    // While the server works, the headline shows its progress, and a provisional answer stands whole.
    const showsProgress = (stage) => pending === "provisional" || (pending === "job" && stage === "headline");
    for (const stage of STAGES) hooks.busy(stage, due.includes(stage) && !showsProgress(stage));
    if (isWaiting || !due.length) return;
    // Stages take turns, so that charts follow a dragged slider too.
    const stage = due.includes(STAGES[nextStage]) ? STAGES[nextStage] : due[0];
    nextStage = (STAGES.indexOf(stage) + 1) % STAGES.length;
    ask(mustOpen ? "open" : stage, state);
  }

  async function ask(stage, state) {
    isWaiting = true;
    let timer;
    const givenUp = new Promise((resolve) => {
      timer = setTimeout(resolve, PATIENCE_MS);
    });
    const reply = await Promise.race([hooks.send(stage).catch(() => null), givenUp]);
    clearTimeout(timer);
    hooks.offline(!reply);
    pending = reply?.pending ?? null;
    if (!reply) return startAfreshIn(RETRY_MS);
    if (pending)
      startAfreshIn(POLL_MS[pending]); // a job goes on only while it is asked for
    else if (stage === "open") startAfresh();
    else answered(stage, state, reply);
    try {
      hooks.received(stage, reply);
    } finally {
      pump();
    }
  }

  function answered(stage, state, reply) {
    isWaiting = false;
    for (const name of STAGES.filter((each) => each in reply)) {
      shown[name] = state;
      hooks.busy(name, false); // also during a drag, when the view has moved on
    }
    if (STAGES.every((name) => shown[name] === hooks.wanted().state)) nextStage = 0;
    if (stage === "headline") pump(); // the server works on the charts while this is drawn
  }

  function startAfresh() {
    isWaiting = false;
    shown = {};
    nextStage = 0;
  }

  function startAfreshIn(delayMs) {
    setTimeout(() => {
      startAfresh();
      pump();
    }, delayMs);
  }

  return { pump };
};
