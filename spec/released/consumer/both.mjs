import * as courier from 'courier';
import * as depot from 'depot';

const [store, van] = [new depot.Store(), new courier.Van()];
const refusal = await van.deliver(store, depot.Crate(101, undefined)).catch((error) => error);

console.log(
  JSON.stringify({
    actors: [await van.deliver(store, depot.Crate(4, depot.Letter())), await courier.open_store().put(depot.Letter())],
    futures: [await van.double(store.share(1)), await store.add_later(van.double(store.share(5)))],
    streams: [await van.sum(store.numbers(1000)), await depot.total(van.stops())],
    objects: [await depot.bill(courier.express()), courier.first_word(depot.words('old list'))],
    map: await depot.count_of(courier.stock(), 'tea'),
    exception: [refusal.name, refusal.message, refusal.kilos],
  }),
);
