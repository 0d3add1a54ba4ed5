-- Format 1 stored a reason as its sentence. Each one gets its code, and stays on record as it was worded.
create temporary macro coded(sentence) as
case
    -- This one stands beside values, whose rows would all be written anew unless it is what the query gives.
    when sentence like 'There is no usable % money-market rate on %'
        then cast(json_object(
            'code', 'no_money_market_rate',
            'currency', split_part(sentence, ' ', 5),
            'day', split_part(sentence, ' ', 9),
            'days', cast(split_part(sentence, ' ', 13) as integer)
        ) as varchar)
    when sentence is not null
        then cast(json_object('code', case
            when sentence like '% has no closing level for %' then 'no_closing_level'
            when sentence like '% has no level on %' then 'no_level'
            when sentence like '%: % has no %price%' then 'unclosed_index'
            when sentence like '% has no closing price: %' then 'no_closing_price'
            when sentence like '% has no price.' then 'no_price_in_month'
            when sentence like 'There is no price on % days after.' then 'no_start_price'
            when sentence like 'There is no price on %' then 'no_price_on_day'
            when sentence like 'The class is not priced every month.' then 'not_monthly'
            when sentence like 'A savings plan needs %' then 'savings_plan_gap'
            when sentence like 'The %, and back to %. That looks like %' then 'lone_price'
            when sentence like 'The %. That looks like a 1:% split.' then 'missing_split'
            when sentence like 'The %. That looks like a %:1 reverse split.' then 'missing_reverse_split'
            when sentence like 'The %. That looks like %' then 'price_step'
            when sentence like 'The move to %' then 'absurd_move'
            when sentence like 'The benchmark''s move to %' then 'absurd_benchmark_move'
            when sentence like 'The class''s prices lie %' then 'prices_far_apart'
            when sentence like 'A corporate action of % with no readable ex-date %' then 'refused_undated_event'
            when sentence like 'A corporate action of %' then 'refused_event'
            when sentence like 'A row of % with no readable date %' then 'refused_undated_row'
            when sentence like 'A row of %' then 'refused_row'
            when sentence like 'The distribution of %: it came when %' then 'unlabelled_distribution'
            when sentence like 'The distribution of %' then 'unconverted_distribution'
            when sentence like '% changes its currency on %' then 'unlinked_currency'
            when sentence like 'There is no usable %/% rate on %' then 'no_exchange_rate'
            when sentence like 'The weights of the benchmark %' then 'benchmark_weights'
            when sentence like 'The benchmark is worthless %' then 'worthless_benchmark'
            when sentence like 'The year has no positive amount %' then 'zero_divisor'
            when sentence like 'The % not yet due to be booked.' then 'costs_not_due'
            when sentence like 'The % charge some months twice.' then 'costs_overlap'
            when sentence like 'The % Give their months.' then 'cost_months_unclear'
            when sentence like 'The % costs do not cover %' then 'costs_incomplete'
            when sentence like 'The costs of %' then 'unconverted_costs'
            when sentence like 'nav lacks net_assets %' then 'net_assets_incomplete'
            when sentence like 'The mean net assets are zero.' then 'zero_net_assets'
            when sentence like 'The operating costs to %' then 'costs_beyond_assets'
            when sentence like 'nav has no net_assets %' then 'no_net_assets'
            when sentence like 'The flow of %' then 'unconverted_flow'
            when sentence like 'Net assets and the price %' then 'no_cash_flows'
            when sentence like 'No rate balances %' then 'no_internal_rate'
            when sentence like 'Several rates balance %' then 'several_internal_rates'
            when sentence like 'The %''s market values of %' then 'worthless_portfolio'
            when sentence like 'The % mix market values and weights.' then 'mixed_portfolio'
            when sentence like 'The %''s weights in the holdings of %' then 'portfolio_weights'
            when sentence like 'The bond %' then 'bond_terms'
            when sentence like 'The position %' then 'no_segment'
            when sentence like 'The year has no closing NAV %' then 'no_closing_nav'
            when sentence like 'The year''s property_accounts %' then 'accounts_incomplete'
        end, 'recorded', sentence) as varchar)
end;

update history.price_verdicts set reason = coded(reason)
where reason is not null;

update history.valuations set doubt = coded(doubt), reason = coded(reason)
where doubt is not null or reason is not null;

update history.returns set reason = coded(reason), savings_plan_reason = coded(savings_plan_reason)
where reason is not null or savings_plan_reason is not null;

update history.benchmark_returns set reason = coded(reason)
where reason is not null;

update history.oekb_risk set reason = coded(reason), rate_reason = coded(rate_reason)
where reason is not null or rate_reason is not null;

update history.oak_risk set reason = coded(reason), rate_reason = coded(rate_reason)
where reason is not null or rate_reason is not null;

update history.benchmark_risk
set reason = coded(reason), fund_reason = coded(fund_reason), rate_reason = coded(rate_reason)
where reason is not null or fund_reason is not null or rate_reason is not null;

update history.single_figures set reason = coded(reason)
where reason is not null;

drop macro coded;
