import { open, report } from './Depot.enc';
import { sell } from './Till.enc';

const stock = open(10);
sell(stock, 3)
  .then(() => report(stock))
  .then(console.log)
  .then(() => stock.share(0))
  .catch((error) => console.log(error.stack));
