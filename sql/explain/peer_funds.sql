-- One row: the number of other funds in a class's category that have a return.
select count(distinct peers.fund) as funds
from peer_returns as peers
where peers.currency = $currency and peers.as_of = $as_of and peers.span = $span and peers.fund != $fund
