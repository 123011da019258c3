import { type Kysely, sql } from "kysely";

const MOODS = `Bashful Bouncy Breezy Bubbly Cheeky Chirpy Clumsy Cosmic Cuddly Dainty Dapper Dizzy Dozy Dreamy Drowsy
  Fidgety Fizzy Fluffy Frosty Fuzzy Giddy Giggly Groovy Grumpy Hasty Imaginary Invisible Jaunty Jolly Jumpy Lanky Loopy
  Merry Moody Nosy Peppy Plucky Puzzled Quirky Rowdy Sleepy Sneezy Soggy Squeaky Ticklish Tipsy Wacky Whistling Wobbly Zany`;
const ANIMALS = `Aardvark Albatross Alpaca Armadillo Axolotl Badger Capybara Chinchilla Cuttlefish Dodo Dormouse Dugong
  Echidna Ferret Flamingo Gecko Gibbon Hedgehog Ibex Iguana Jellyfish Kiwi Lemur Manatee Marmot Meerkat Narwhal Newt
  Ocelot Okapi Pangolin Platypus Puffin Quokka Sloth Tapir Toucan Walrus Wombat Yak`;
const TRADES = `Airships Bakery Balloons Bicycles Bookbinders Buttons Candles Clockworks Compasses Ferries Fireworks
  Glassworks Hammocks Kites Lanterns Lighthouses Marbles Marmalade Periscopes Pottery Rockets Submarines Teapots Trombones Umbrellas`;

const words = (text: string) => sql.join(text.split(/\s+/).map((word) => sql`(${sql.lit(word)})`));

/** 50 × 40 × 25 invented employers, and one invented application. The database combines the words, in one statement. */
export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    with moods (mood) as (values ${words(MOODS)}),
      animals (animal) as (values ${words(ANIMALS)}),
      trades (trade) as (values ${words(TRADES)})
    insert into employers (name)
    select mood || ' ' || animal || ' ' || trade from moods cross join animals cross join trades`.execute(db);
  await sql`
    insert into applications (name, email, needs_visa, passport, visa_years, country, region, employer_id, fee)
    select 'Sample applicant', 'applicant@example.com', true, 'X0000000', 2, 'CA', 'Yukon', id, '80.00'
    from employers where name = 'Dapper Puffin Lighthouses'`.execute(db);
  await sql`
    insert into blocks (application_id, position, kind, body)
    select id, 0, 'text', 'I have kept the lamps lit for six years, and would like to learn about foghorns.'
    from applications`.execute(db);
}
