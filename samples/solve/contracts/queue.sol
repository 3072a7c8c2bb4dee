// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.0;

contract Queue {
    struct Ticket { address owner; uint price; }

    Ticket[] tickets;
    uint sold;

    function sell(uint price) public {
        tickets.push(Ticket(msg.sender, price));
        sold += 1;
        assert(tickets[tickets.length - 1].price == price); // holds
    }

    function count() public view {
        uint seen = 0;
        for (uint i = 0; i < tickets.length; i++) {
            seen += 2;
        }
        assert(seen == 2 * sold); // holds
    }

    function audit() public view {
        require(tickets.length > 1);
        assert(tickets[0].owner == tickets[1].owner); // fails
    }
}
