// The server draws everything. This keeps the reader's own view: the page, the queue, the selection and the filters.
const view = { page: 'queue', queue: '', item: '' };
const filters = new Map();
const clock = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: 'numeric',
});
let trouble = '';

const all = (root, selector) => [...root.querySelectorAll(selector)];
const inSight = (selector) => all(document, selector).filter((element) => !element.closest('[hidden]'));
const among = (wanted, names) => (names.includes(wanted) ? wanted : names[0]);

function filterOf(element) {
  const name = element.closest('[data-filter]').dataset.filter;
  if (!filters.has(name)) filters.set(name, { text: '', tag: '' });
  return filters.get(name);
}

function showOnly(root, key, wanted) {
  const elements = all(root, `[data-${key}]`);
  const shown = among(
    wanted,
    elements.map(({ dataset }) => dataset[key]),
  );
  for (const element of elements) element.hidden = element.dataset[key] !== shown;
  return shown;
}

function applyFilter(section) {
  const { text, tag } = filterOf(section);
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const entries = all(section, '[data-match]');
  const kept = entries.filter((entry) => {
    const content = words.length > 0 ? `${entry.dataset.match} ${entry.textContent}`.toLowerCase() : '';
    const isKept =
      (!tag || entry.dataset.tags.split(' ').includes(tag)) && words.every((word) => content.includes(word));
    return !entry.classList.toggle('out', !isKept);
  });
  const chips = all(section, '.chips button');
  // The last item of a state may move on while its chip is pressed, and the reader must still be able to lift it.
  if (tag && !chips.some(({ value }) => value === tag)) {
    chips.push(Object.assign(section.ownerDocument.createElement('button'), { value: tag, textContent: `${tag} 0` }));
    section.querySelector('.chips').append(chips.at(-1));
  }
  for (const chip of chips) chip.setAttribute('aria-pressed', chip.value === tag);
  section.querySelector('output').textContent = tag || words.length > 0 ? `${kept.length} of ${entries.length}` : '';
}

function applyView(root) {
  const page = showOnly(root, 'page', view.page);
  showOnly(root, 'queue', view.queue);
  for (const link of all(root, '[data-nav]')) link.setAttribute('aria-current', link.dataset.nav === page);
  for (const panel of all(root, '.details')) showOnly(panel, 'detail', view.item);
  for (const element of all(root, '[data-item], [data-from]')) {
    const { item, from, to } = element.dataset;
    element.classList.toggle('selected', [item, from, to].includes(view.item));
  }
  for (const section of all(root, '[data-filter]')) applyFilter(section);
  Object.assign(root.querySelector('.trouble'), { hidden: !trouble, textContent: trouble });
  root.body.classList.toggle('stale', Boolean(trouble));
}

function localiseTimes(root) {
  for (const time of all(root, 'time'))
    if (Date.parse(time.dateTime)) time.textContent = clock.format(new Date(time.dateTime));
}

function fillControls() {
  for (const input of all(document, '.filter input'))
    if (input.value !== filterOf(input).text) input.value = filterOf(input).text;
  for (const select of all(document, 'select'))
    select.value = among(
      view.queue,
      [...select.options].map(({ value }) => value),
    );
}

function redraw() {
  applyView(document);
  fillControls();
}

function reveal(selector) {
  inSight(selector)[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}

/** A long queue opens where the work is, not at what landed first. */
function startAtOpenWork() {
  const [node] = inSight('.node:not([data-tone="completed"], [data-tone="unverified"])');
  const graph = node?.closest('.graph');
  graph?.scrollBy(0, node.getBoundingClientRect().top - graph.getBoundingClientRect().top - graph.clientHeight / 2);
}

function followAddress() {
  const before = view.page;
  const given = new URLSearchParams(location.hash.slice(1) || 'page=queue&item=');
  for (const key of Object.keys(view)) view[key] = given.get(key) ?? view[key];
  if (location.hash) history.replaceState(null, '', `#${new URLSearchParams(view)}`);
  redraw();
  if (view.page !== before) scrollTo(0, 0);
  if (given.get('item')) reveal('.node.selected');
}

/** Changes only what differs, so that scroll positions, the focus and selected text all stay. */
function morph(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType !== Node.ELEMENT_NODE || old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  let cursor = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const key = child.dataset?.key;
    const twin = key ? [...old.children].find(({ dataset }) => dataset.key === key) : cursor;
    if (twin && twin === cursor) cursor = cursor.nextSibling;
    else old.insertBefore(twin ?? child, cursor);
    if (twin) morph(twin, child);
  }
  while (cursor && old.lastChild !== cursor) old.lastChild.remove();
  cursor?.remove();
}

function report(message) {
  trouble = message;
  redraw();
}

const reportGone = () => report('The server is gone, so this page no longer updates. Start it with: pathways board');

async function refresh() {
  const response = await fetch('/');
  const text = await response.text();
  if (!response.ok) return report(text);
  const fresh = new DOMParser().parseFromString(text, 'text/html');
  trouble = '';
  localiseTimes(fresh);
  applyView(fresh);
  morph(document.body, fresh.body);
  fillControls();
}

/** One request at a time, and one more if anything changed meanwhile. */
function followServer() {
  let [running, isQueued] = [Promise.resolve(), false];
  const update = () => {
    if (isQueued || document.hidden) return;
    isQueued = true;
    running = running.then(() => {
      isQueued = false;
      return refresh().catch(reportGone);
    });
  };
  document.addEventListener('visibilitychange', update);
  Object.assign(new EventSource('/events'), { onopen: update, onmessage: update, onerror: reportGone });
}

function changeFilter(control, change) {
  Object.assign(filterOf(control), change);
  redraw();
  reveal('.node:not(.out)');
}

addEventListener('hashchange', followAddress);
addEventListener('input', ({ target }) => {
  if (target.matches('select')) location.hash = new URLSearchParams({ queue: target.value, item: '' });
  else changeFilter(target, { text: target.value });
});
addEventListener('click', ({ target }) => {
  const chip = target.closest('.chips button');
  if (chip) changeFilter(chip, { tag: filterOf(chip).tag === chip.value ? '' : chip.value });
});
addEventListener('keydown', ({ key, target }) => {
  if (key !== 'Enter' || !target.matches('input')) return;
  const matches = inSight('.node:not(.out)');
  const next = matches[matches.findIndex((node) => node.matches('.selected')) + 1] ?? matches[0];
  if (next) location.hash = next.getAttribute('href');
});

localiseTimes(document);
followAddress();
if (!view.item) startAtOpenWork();
if ('live' in document.body.dataset) followServer();
