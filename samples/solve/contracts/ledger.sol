// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.0;

contract Ledger {
    mapping(address => uint) credit;
    mapping(address => mapping(address => bool)) trusts;

    function grant(address to, uint amount) public {
        require(amount <= 50 && credit[to] + amount <= 100);
        credit[to] += amount;
        trusts[msg.sender][to] = true;
        assert(trusts[msg.sender][to]); // holds
    }

    function hand(address to, uint amount) public {
        require(credit[msg.sender] >= amount && credit[to] + amount <= 100);
        uint together = credit[msg.sender] + credit[to];
        credit[msg.sender] -= amount;
        credit[to] += amount;
        assert(credit[msg.sender] + credit[to] == together); // holds
    }

    function audit(address holder) public view {
        assert(credit[holder] <= 100); // holds
        assert(credit[holder] <= 50); // fails
    }
}
